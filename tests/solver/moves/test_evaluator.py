"""The evaluator against a linear program, a plain list scheduler and the referee."""

import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linprog
from support.days import random_day, seeds, shift_day
from support.files import EXAMPLE
from support.own_moves import to_other_team
from support.references import refereed_cost

import xdock_fast as xd
from benchmarks.kernels.linprog import timing_program
from xdock_fast._model.options import GREEDY_FUNCTIONS, MOVES

THESIS = xd.read(EXAMPLE)


def is_best_timed(day, found):
    """With miss costs, the linear program is only a bound."""
    least = round(linprog(**timing_program(day, found.schedule)).fun)
    return found.cost >= least if day.miss_costs.any() else found.cost == least


def sides_of(day):
    return [(range(day.inbound_count), day.inbound_teams), (range(day.inbound_count, len(day)), day.outbound_teams)]


def sequences_of(day, schedule):
    by_start = np.argsort(schedule.start).tolist()
    return [
        [[job for job in by_start if job in jobs and schedule.team[job] == team] for team in range(1, teams + 1)]
        for jobs, teams in sides_of(day)
    ]


def random_sequences(day, random):
    sides = []
    for jobs, teams in sides_of(day):
        sides.append([[] for _ in range(teams)])
        for job in random.permutation(jobs).tolist():
            sides[-1][random.integers(teams)].append(job)
    return sides


@given(seeds)
def test_sequences_stay_as_given_and_get_their_best_times(seed):
    day = random_day(seed, 24, breaks=seed % 3 == 0, scale=1 + seed % 5)
    day = day.replace(inbound_teams=30) if seed % 4 == 0 else day
    sides = random_sequences(day, np.random.default_rng(seed))
    found = xd.Evaluator(day).from_sequences(*sides)
    assert sequences_of(day, found.schedule) == sides
    assert refereed_cost(day, found.schedule) == found.cost
    assert day.breaks or is_best_timed(day, found)


@given(seeds)
def test_priorities_are_list_scheduled_and_get_their_best_times(seed):
    day = random_day(seed, 24, scale=1 + seed % 5)
    keys = np.random.default_rng(seed).integers(0, 8, len(day))
    found = xd.Evaluator(day).from_priorities(keys)
    assert is_best_timed(day, found)
    end = {}
    for jobs, teams in sides_of(day):
        free_at = dict.fromkeys(range(1, teams + 1), -1)
        for job in sorted(jobs, key=keys.__getitem__):
            team = found.schedule.team[job]
            assert free_at[team] == min(free_at.values())
            cargo = [end[source] + day.transfer_time for source in day.link_source[day.link_target == job]]
            end[job] = free_at[team] = max(free_at[team], day.release[job], *cargo, 0) + day.duration[job]


@given(seeds)
def test_a_population_costs_what_its_rows_do_with_breaks_and_shifts_too(seed):
    day = shift_day(seed, 10) if seed % 2 else random_day(seed, 16, breaks=True)
    evaluator = xd.Evaluator(day)
    population = np.random.default_rng(seed).random((4, len(day))).round(1)
    rows = [evaluator.from_priorities(keys) for keys in population]
    assert evaluator.costs(population).tolist() == [refereed_cost(day, found.schedule) for found in rows]


@given(seeds)
def test_constructions_and_improvements_are_feasible_and_never_dearer(seed):
    day = shift_day(seed, 10) if seed % 3 == 1 else random_day(seed, 14, breaks=seed % 3 == 2)
    evaluator = xd.Evaluator(day)
    found = evaluator.construct(GREEDY_FUNCTIONS[seed % 4], rcl_width=1 + seed % 5, chain_depth=seed % 6, seed=seed)
    for first in (found, evaluator.from_priorities(-day.due)):
        better = evaluator.improve(first, ("tabu", "descent", "anneal")[seed // 3 % 3], work_limit=1e-4, seed=seed)
        assert refereed_cost(day, better.schedule) == better.cost <= refereed_cost(day, first.schedule) == first.cost
        if not day.breaks and not day.shifts:
            assert is_best_timed(day, first) and is_best_timed(day, better)


def test_a_job_waits_out_the_breaks_that_are_over_when_it_should_start():
    jobs = {"duration": [10, 10], "due": [105, 300]}
    evaluator = xd.Evaluator(xd.Instance(jobs, inbound_teams=1, breaks=[xd.Break(100, 130)]))
    assert evaluator.from_sequences([[0, 1]]).schedule.start.tolist() == [90, 290]


def test_with_shifts_team_two_works_while_two_are_on_duty():
    shifts = [xd.Shift(0, 20, 2, 0), xd.Shift(20, 40, 1, 0)]
    evaluator = xd.Evaluator(xd.Instance({"duration": [15] * 3, "due": [15, 15, 30]}, shifts=shifts))
    assert evaluator.from_sequences([[0, 2], [1]]).cost == 0
    with pytest.raises(xd.InputError, match="fits in no later shift of team 2"):
        evaluator.from_sequences([[0], [1, 2]])


@pytest.mark.parametrize("method", ["tabu", "descent", "anneal"])
def test_a_whole_solve_by_hand_gains_and_repeats(method):
    evaluator = xd.Evaluator(xd.generate(40, 40, load=1.0), teams=(5, 7))
    first = evaluator.construct(seed=1)
    one, again, other = (evaluator.improve(first, method, seed=seed) for seed in (1, 1, 2))
    assert one.cost < first.cost
    assert one.schedule == again.schedule != other.schedule
    assert xd.check(evaluator.instance, one.schedule).cost == one.cost
    assert evaluator.improve(first, method, without=MOVES, moves=[to_other_team]).cost < first.cost


def test_a_whole_solve_of_a_population_needs_no_memory_for_each_row_and_may_be_shared():
    evaluator = xd.Evaluator(xd.generate(50, 50))
    population = np.random.default_rng(0).random((8000, 100), dtype=np.float32)
    peaks = []
    for rows in (1000, 8000):
        tracemalloc.start()
        costs = evaluator.costs(population[:rows])
        peaks.append(tracemalloc.get_traced_memory()[1] - costs.nbytes)
        tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]
    with ThreadPoolExecutor(4) as threads:
        assert np.array_equal(np.concatenate(list(threads.map(evaluator.costs, np.split(population, 8)))), costs)
    assert np.array_equal(pickle.loads(pickle.dumps(evaluator)).costs(population[:9]), costs[:9])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda it: it.from_sequences([[0, 1], [2]], [[4, 5, 6]]), "at position 3, is listed 0 times"),
        (lambda it: it.from_sequences([[0, 1], [2, 3, 0]], [[4, 5, 6]]), "at position 0, is listed 2 times"),
        (lambda it: it.from_sequences([[0, 1], [2, 4]], [[3, 5, 6]]), "inbound team 2 has job 4"),
        (lambda it: it.from_sequences([[0, 1, 2, -4]], [[4, 5, 6]]), "inbound team 1 has job -4"),
        (lambda it: it.from_sequences([[0], [1], [2, 3]], [[4, 5, 6]]), "3 lists, but the side has 2 teams"),
        (lambda it: it.from_sequences([0, 1, 2, 3], [[4, 5, 6]]), "a list of whole numbers for each team"),
        (lambda it: it.from_sequences([[0.5, 1, 2, 3]], [[4, 5, 6]]), "a list of whole numbers for each team"),
        (lambda it: it.from_sequences(None), "a list of jobs for each team"),
        (lambda it: it.from_priorities([1, 2, 3]), "7 of them, and not 3"),
        (lambda it: it.from_priorities("abcdefg"), "a number for each job"),
        (lambda it: it.costs(np.zeros(7)), "2-D array"),
        (lambda it: it.costs([[0] * 7, [0] * 6]), "differ in length"),
        (lambda it: it.costs([[0] * 7, [0, np.nan] + [0] * 5]), "row 1: the key of inbound job .* 1, is NaN"),
        (lambda it: it.construct("slak"), "did you mean 'slack'"),
        (lambda it: it.construct(rcl_width=0), "rcl_width must be a number from 1"),
        (lambda it: it.improve(None), "takes a plan"),
        (lambda it: it.improve(xd.Evaluator(THESIS, (1, 1)).construct()), "takes a plan"),
        (lambda it: it.improve(it.construct(), "swarm"), "must be one of tabu"),
        (lambda it: it.improve(it.construct(), work_limit=-1), "work limit"),
        (lambda it: it.improve(it.construct(), parameters={"rcl_width": 2}), "a parameter of tabu must be one of"),
        (lambda it: xd.Evaluator(THESIS, "auto"), "needs fixed teams"),
        (lambda it: xd.Evaluator(xd.Instance()), "has no jobs"),
        (lambda it: xd.Evaluator(str(EXAMPLE)), "expected an Instance"),
    ],
)
def test_bad_arguments(call, cause):
    with pytest.raises(xd.InputError, match=cause):
        call(xd.Evaluator(THESIS))
