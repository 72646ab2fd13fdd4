"""What the published comparisons rest on: the races, the peers' given plan, the converters and the records."""

import json
import math
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from support.days import random_day, seeds
from support.files import EXAMPLE, INSTANCES, ROOT
from support.references import refereed_cost

import xdock_fast as xd
from benchmarks.kernels.rates import Rates
from benchmarks.peers.plans import checked_cost, given_plan
from benchmarks.peers.results import Day, Results, print_tables, raced_day
from benchmarks.peers.thesis_milp import thesis_milp
from benchmarks.peers.trace import Race, Trace, best_of, race
from benchmarks.public import cota, or_library, records, varying_capacity
from benchmarks.public.cases import Score
from benchmarks.search import ablate, tune
from benchmarks.search.parts import PARTS
from benchmarks.search.trials import Baseline, Trial, outcome
from benchmarks.thesis import __main__ as thesis
from xdock_fast._solver.prices.tuning import DIVE

SMALL_TRIAL = Trial(INSTANCES / "classic-15x14.json", 0.08, 0, "auto")
OURS = Trace([(0.01, 90), (0.1, 50), (2.0, 40)], 36)


def test_a_trace_keeps_only_gains_within_the_limit():
    one = Trace.of([(0.0, 100), (3.0, 100), (1.0, 80), (10.5, 10)], 10)
    assert one.steps == [(0.0, 100), (1.0, 80)]
    assert best_of([one, Trace([(0.5, 85), (2.0, 81), (4.0, 70)], 5)]) == Trace(
        [(0.0, 100), (0.5, 85), (1.0, 80), (4.0, 70)], 5
    )


def test_a_peer_is_charged_only_the_time_until_it_had_its_plan():
    peer = Trace([(0.0, 100), (0.5, 95), (3.0, 60)], 0)
    assert race(OURS, peer, 10) == Race(theirs=3.0, ours=0.1)
    assert race(OURS, peer, 1).times_sooner == 50


def test_there_is_no_race_with_a_peer_that_has_only_its_given_plan():
    assert race(OURS, Trace([(0.0, 100)], 0), 10) is None
    assert race(OURS, Trace([(0.0, 100), (3.0, 60)], 0), 1) is None


def test_the_tables_show_ranges_losses_and_seeds_without_a_gain(tmp_path, capsys):
    stuck = Trace([(0.0, 100)], 0)
    peer = [Trace([(0.0, 100), (3.0, 60)], 0), Trace([(0.0, 100), (5.0, 38)], 0), stuck]
    assert race(OURS, peer[1], 10).ours == math.inf
    Results(10, [Day("day", 38, 100, {"auto": [OURS] * 3, "peer": peer, "absent": []})]).save(tmp_path / "run.json")
    print_tables(Results.load(tmp_path / "run.json"))
    lines = capsys.readouterr().out.splitlines()
    assert "| day | 38 | 163% | 5.3% | 0.0% to 163% | not run | 10.0% |" in lines
    assert "| day | 3 to 5 | 0.1 to never | 0 to 30 (2 of 3 seeds) | no gain |" in lines
    assert "| median |  |  | 15 | no gain |" in lines


def test_a_race_is_measured_from_the_stored_cost_where_there_is_one(tmp_path):
    file = tmp_path / "classic-10x11.json"
    stored = ROOT / "instances" / file.name
    file.write_bytes(stored.read_bytes())
    assert raced_day(stored, {"auto": [OURS]}).best_cost == 5328
    assert raced_day(file, {"auto": [OURS]}).best_cost == 40


@given(seeds)
def test_the_given_plan_is_feasible(seed):
    day = random_day(seed, 12)
    plan = given_plan(day)
    assert refereed_cost(day, plan) == checked_cost(day, plan.start)


def test_highs_goes_from_the_given_plan_to_the_optimum():
    day = xd.read(EXAMPLE).replace(inbound_teams=1, outbound_teams=1)
    steps = thesis_milp(day, 600, 1).steps
    assert steps[0] == (0, checked_cost(day, given_plan(day).start))
    assert steps[-1][1] == xd.solve(day, method="exact", iterations=8).cost


def test_rates_are_compared_with_a_saved_run():
    rates = Rates()
    figures = {"workload": "queue", "jobs": 100, "unit": "moves", "work_per_second": 1_234_567, "peak_bytes": 4200}
    rates.add(figures)
    rates.add(figures | {"jobs": 1000})
    rates.compare_with([figures | {"work_per_second": 1_000_000}])
    assert list(rates.lines())[2] == "| queue | moves | 1,230,000 (+23%) | 1,230,000 | 4 |"


def test_cota_s_instances_are_rebuilt_and_a_makespan_is_a_checked_plan_s():
    cases = {case.day.name: case for case in cota.cases()}
    case = cases["m10-30-18"]
    assert (len(cases), case.published, case.day.inbound_count, case.day.inbound_teams) == (70, 334, 30, 10)
    assert cota._twister(5489).getrandbits(32) == 3499211612  # the generator's well-known first number
    score = cota.least_makespan(case, 0)
    assert xd.check(case.day, score.result.schedule).feasible
    assert score.cost == (score.result.schedule.start + case.day.duration).max() >= 271  # the published bound


def test_or_library_s_files_list_durations_weights_and_due_times(tmp_path):
    (tmp_path / "wt").mkdir()
    for jobs, costs in ((40, "wtopt40"), (50, "wtopt50"), (100, "wtbest100b")):
        (tmp_path / "wt" / f"wt{jobs}.txt").write_text("".join(f" {value}\n" * jobs for value in range(1, 7)))
        (tmp_path / "wt" / f"{costs}.txt").write_text(" 7\n 8\n")
    last = list(or_library.cases(tmp_path))[-1]
    assert (last.day.name, last.published, len(last.day)) == ("wt100-2", 8, 100)
    assert (last.day.duration[0], last.day.tardiness_costs[0], last.day.due[0], last.day.earliness_cost) == (4, 5, 6, 0)
    (tmp_path / "wt" / "wtopt50.txt").write_text("7")
    with pytest.raises(xd.InputError, match=r"wt50.txt: it does not hold"):
        list(or_library.cases(tmp_path))


@pytest.fixture
def clone(tmp_path):
    """Three jobs of 4, due at 4, for one team and from time 2 on for two. The optimum is 0 + 2 + 4."""
    (tmp_path / "problem_instances").mkdir()
    (tmp_path / "problem_instances" / "i3_2_1.txt").write_text("NOP: 3\nNINT: 2\n0 2 1\n2 99 2 \n1 4 4\n2 4 4\n3 4 4")
    (tmp_path / "README.md").write_text("| [i3_2_1](./problem_instances/i3_2_1.txt) | 9 | [8](./a.sol) |   7 |\n")
    return tmp_path


def test_one_command_converts_solves_and_compares(clone):
    command = [sys.executable, "-m", "benchmarks.public", "--1mstdc", clone]
    lines = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout.splitlines()
    assert "| i3_2_1 | 7 | 6 | -14.29% | 6 |" in lines
    assert "| all | 1 | 1 | 0 | 0 | 1 | -14.29% | -14.29% | -14.29% |" in lines


@pytest.mark.parametrize("text", ["", "NOP: 2\nNINT: 1\n0 9 1\n1 4 4", "NOP: 1\nNINT: 1\n0 9 1\n1 4.5 4"])
def test_a_damaged_instance_is_refused(clone, text):
    (clone / "problem_instances" / "i3_2_1.txt").write_text(text)
    with pytest.raises(xd.InputError, match=r"i3_2_1.txt: it must"):
        list(varying_capacity.cases(clone))


def test_only_a_better_plan_is_stored_and_a_false_record_is_caught(clone):
    (case,) = varying_capacity.cases(clone)
    result = xd.solve(case.day, iterations=8)
    records.store(Score(case._replace(published=6), result, result.cost, None), clone)
    assert list(records.checked([case], clone)) == []
    records.store(Score(case, result, result.cost, None), clone)
    assert list(records.checked([case], clone)) == [("i3_2_1", "7", "6", "-14.29%")]
    plan = json.loads((clone / "i3_2_1.json").read_text())
    early = [slot | {"start": 0, "end": 4} for slot in plan["inbound"]]
    for forged in (plan | {"cost": 5}, plan | {"inbound": early, "cost": 0}):
        (clone / "i3_2_1.json").write_text(json.dumps(forged))
        with pytest.raises(xd.InputError, match=r"i3_2_1.json: "):
            list(records.checked([case], clone))


def test_the_thesis_study_prints_its_tables(monkeypatch, capsys):
    def on_the_work_clock(*arguments, time_limit, batch=xd.batch, **options):
        """What is found and proven must not depend on how busy the machine is."""
        return batch(*arguments, work_limit=time_limit, **options)

    monkeypatch.setattr(xd, "batch", on_the_work_clock)
    monkeypatch.setattr(sys, "argv", ["thesis", "--days", "2", "--seconds", "0.05"])
    thesis.main()
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "| Jobs | Best | Proven | RG | RGTS | SWOGA | LPGA | Exact model | auto |"
    assert [line.split(" | ")[:3] for line in lines if "5x4" in line] == [
        ["| 5x4", "310", "yes"],
        ["| 5x4", "2 + 2", "4,310"],
    ]


def test_the_thesis_study_uses_only_public_names():
    sources = [path.read_text() for path in (ROOT / "benchmarks" / "thesis").glob("*.py")]
    assert len(sources) == 4
    assert not any(re.search(r"\w\._|from xdock_fast", source) for source in sources)


def test_own_moves_get_rows_in_the_throughput_table(tmp_path):
    (tmp_path / "mine.py").write_text("from support.own_moves import to_other_team")
    arguments = (
        "benchmarks",
        "--small",
        f"--moves={tmp_path / 'mine.py'}",
        "-k",
        "to_other_team",
        "-p",
        "no:cacheprovider",
    )
    environment = {key: value for key, value in os.environ.items() if not key.startswith("PYTEST_")}
    run = subprocess.run(
        [sys.executable, "-m", "pytest", *arguments], cwd=ROOT, env=environment, capture_output=True, text=True
    )
    assert re.search(r"\| to_other_team \| moves \| [1-9]", run.stdout)


def test_a_mixed_day_is_the_one_whose_cost_is_known():
    day = xd.generate(family="mixed", seed=17)
    result = xd.solve(day, work_limit=0.3, threads=1)
    assert result.lower_bound <= 32498
    assert result.cost == pytest.approx(32498, rel=0.02)


@pytest.mark.parametrize("part", PARTS)
def test_a_search_without_any_one_part_still_gives_a_plan_with_a_true_bound(part):
    usual_cost, usual_gap = outcome(SMALL_TRIAL, {})
    cost, gap = outcome(SMALL_TRIAL, PARTS[part])
    assert math.expm1(cost) * (1 - gap) <= math.expm1(usual_cost) + 1e-6
    assert math.expm1(usual_cost) * (1 - usual_gap) <= math.expm1(cost) + 1e-6


def test_an_ablation_counts_only_the_solves_that_a_part_changes():
    with ThreadPoolExecutor(1) as pool:
        baseline = Baseline(pool, [SMALL_TRIAL])
        assert ablate.row("backlog", baseline.losses(PARTS["`backlog`"]))[1] == 0
        assert baseline.losses(PARTS["`price`, and all that needs prices"])[1, 0] > 0.1
    losses = np.array([[0.0, 0.01, 0.03], [0.0, 0.0, 0.1]])
    assert ablate.row("part", losses) == ("part", 2, "2.0% ± 1.0%", "3.0%", "5.0% ± 5.0%", "10%")


def test_tuned_values_are_accepted_only_if_they_win_beyond_chance_and_on_more_than_one_day():
    steady = np.array([[-0.01, -0.02, -0.01, -0.015], [0, 0, 0, 0]])
    lucky = np.array([[-0.9, 0.002, 0.001, 0.002], [0, 0, 0, 0]])
    assert [tune.is_accepted(tune.scores(losses)) for losses in (steady, lucky, -steady)] == [True, False, False]


def test_the_tuner_takes_a_class_of_numbers_and_keeps_to_their_kinds():
    pytest.importorskip("optuna")
    numbers = dict(tune.numbers_in("prices.tuning.DIVE"))
    assert numbers["prices.tuning.DIVE.strides"] == DIVE.strides
    with ThreadPoolExecutor(1) as pool:
        values = tune.best_values(Baseline(pool, [SMALL_TRIAL]), numbers, trials=3)
    assert {name: type(value) for name, value in values.items()} == {name: type(numbers[name]) for name in numbers}
    assert values != numbers == dict(tune.numbers_in("prices.tuning.DIVE"))
