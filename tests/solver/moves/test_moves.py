"""Each move against the checker, on days with breaks, transfer time and per-job costs."""

import numpy as np
import pytest
from hypothesis import given
from support.days import random_day, seeds
from support.engine import checked_cost, constructed, dock_of, new_context
from support.own_moves import asks_nonsense, nonsense

import xdock_fast as xd
from xdock_fast._model.options import GREEDY_FUNCTIONS, MOVES
from xdock_fast._solver.dock.plans.excerpt import cut
from xdock_fast._solver.kernels.arrays import blank
from xdock_fast._solver.kernels.board.state import NONE
from xdock_fast._solver.kernels.board.trial import keep, undo
from xdock_fast._solver.kernels.jit import kernel
from xdock_fast._solver.kernels.moves.neighbourhood import draw_and_try, keep_move, node_near, visit
from xdock_fast._solver.kernels.moves.own import MOST_PUTS, Put, try_puts
from xdock_fast._solver.moves.editor import BoardEditor
from xdock_fast._solver.moves.first_plan import first_plan
from xdock_fast._solver.moves.improve import annealed, mix_on, tabu_searched
from xdock_fast._solver.moves.own_moves import addresses_of
from xdock_fast._solver.running.mix import Repertoire


@kernel
def open_trial(board, mix, job, variant, tallies):
    return draw_and_try(board, mix, visit(board, job), variant, 2**40, tallies)


@kernel
def close_trial(board, job, other, variant, keeping, tallies):
    if keeping:
        keep_move(board, job, other, variant, tallies)
    else:
        undo(board)


@kernel
def kept_puts(board, puts, lean):
    fits = try_puts(board, puts, lean, 2**40)
    keep(board)
    return fits


def is_inbound(editor, node):
    return editor.board.nodes[node].lane < editor.state.inbound_lanes


def sequences(editor):
    """Each lane's nodes, from its head on and without its tail."""
    found = []
    for lane in editor.board.lanes:
        line = [int(lane.tail)]
        while editor.board.nodes[line[0]].start > -(2**60):
            line.insert(0, int(editor.board.nodes[line[0]].prev))
        found.append(line[:-1])
    return found


def loaded(day, seed):
    dock = dock_of(day)
    random = np.random.default_rng(seed)
    return BoardEditor(dock, random).load(first_plan(dock, random))


def state(editor):
    return [
        editor.board.nodes[key].tolist() for key in ("start", "prev", "next", "lane", "next_touched", "next_waiting")
    ]


def assert_lanes_hold_every_job(editor):
    nodes = editor.board.nodes
    seen = []
    for number, lane in enumerate(editor.board.lanes):
        assert nodes[lane.cursor].lane == number
        node = lane.tail
        while nodes[node].start > -(2**60):
            before = nodes[node].prev
            assert (nodes[before].next, nodes[before].lane) == (node, number)
            assert nodes[before].start + nodes[before].duration <= nodes[node].start
            seen.append(node := before)
    assert set(range(len(editor.dock))) <= set(seen)


def exercise(day, seed, kind, tries, repertoire=None):
    editor = loaded(day, seed)
    random = np.random.default_rng(seed)
    repertoire = repertoire or Repertoire(parameters={"chain_depth": 1 + seed % 6})
    tallies = repertoire.no_tallies()
    mix = mix_on(editor, repertoire, repertoire.single_move(kind, tallies))
    for variant in random.choice(mix.variants, tries).tolist():
        job = int(random.choice(editor.sweep()))
        before = state(editor)
        cost = editor.plan().cost
        other = open_trial(editor.board, mix, job, variant, tallies)
        predicted = int(editor.state.delta)
        keeping = other != NONE and random.random() < 0.6
        close_trial(editor.board, job, other, variant, keeping, tallies)
        if keeping:
            assert checked_cost(day, editor.dock, editor.plan()) == cost + predicted == editor.plan().cost
            assert_lanes_hold_every_job(editor)
        else:
            assert state(editor) == before
    return tallies


@pytest.mark.parametrize("kind", range(len(MOVES)), ids=MOVES)
@given(seeds)
def test_predicted_delta_is_the_real_change_and_undo_restores(kind, seed):
    exercise(random_day(seed, 16, breaks=seed % 2), seed, kind, 12)


@pytest.mark.parametrize("kind", range(len(MOVES)), ids=MOVES)
def test_every_move_gets_made(kind):
    assert exercise(xd.generate(20, 20), 1, kind, 60)["accepted"].sum() > 0


@given(seeds)
def test_an_own_move_keeps_or_undoes_as_cleanly(seed):
    repertoire = Repertoire(own=addresses_of([nonsense]))
    exercise(random_day(seed, 16, breaks=seed % 2), seed, len(MOVES), 40, repertoire)


def test_an_own_move_is_made_and_its_nonsense_is_counted():
    tallies = exercise(xd.generate(10, 10), 1, len(MOVES), 200, Repertoire(own=addresses_of([nonsense])))
    assert tallies["accepted"].sum() > 0
    assert 0 < tallies["rejected"].sum() <= tallies["tried"].sum() - tallies["accepted"].sum()


@given(seeds)
def test_no_question_reads_past_an_array(seed):
    """With bounds checks on, one that did would raise an exception, and so have its try rejected."""
    day = random_day(seed, 16, breaks=seed % 2, inbound_teams=2, outbound_teams=3)
    tallies = exercise(day, seed, len(MOVES), 20, Repertoire(own=addresses_of([asks_nonsense])))
    assert (tallies["tried"].sum(), tallies["rejected"].sum()) == (20, 0)


@given(seeds)
def test_puts_take_effect_in_order(seed):
    day = random_day(seed, 12)
    editor = loaded(day, seed)
    random = np.random.default_rng(seed)
    expected = sequences(editor)
    puts = blank(Put, random.integers(1, MOST_PUTS + 1))
    for put in puts:
        put.job = random.integers(len(day))
        lines = [line for line in expected if is_inbound(editor, line[0]) == (put.job < day.inbound_count)]
        next(line for line in lines if put.job in line).remove(put.job)
        line = lines[random.integers(len(lines))]
        put.follows = random.choice(line)
        line.insert(line.index(put.follows) + 1, put.job)
    assert kept_puts(editor.board, puts, seed % 3)
    assert sequences(editor) == expected
    assert checked_cost(day, editor.dock, editor.plan()) == editor.plan().cost


def test_the_node_near_a_job_is_on_another_lane_of_its_side():
    editor = loaded(xd.generate(20, 20), 0)
    for job in range(40):
        near = node_near(editor.board, job)
        assert editor.board.nodes[near].lane != editor.board.nodes[job].lane
        assert is_inbound(editor, near) == (job < 20)


@pytest.mark.parametrize("function", GREEDY_FUNCTIONS)
@given(seeds)
def test_construction_is_feasible(function, seed):
    day = random_day(seed, 20, breaks=seed % 2)
    editor = constructed(dock_of(day), new_context(seed), function, 1 + seed % 4, seed % 7)
    assert checked_cost(day, editor.dock, editor.plan()) == editor.plan().cost
    assert_lanes_hold_every_job(editor)


def test_an_ejection_chain_frees_the_wanted_slot():
    # A takes [2, 4) first. B can only be on time there, and A is on time only there too but is far cheaper to move.
    jobs = [
        {"id": "A", "release": 2, "duration": 2, "due": 4, "tardiness_cost": 1},
        {"id": "B", "release": 2, "duration": 2, "due": 4, "tardiness_cost": 50},
    ]
    day = xd.Instance(jobs, inbound_teams=1)
    for seed in range(4):
        assert constructed(dock_of(day), new_context(seed), "due-time", 2).plan().cost == 2


def test_a_long_job_pushes_short_ones_behind_a_break():
    # Five short jobs fill the morning and pay little for being late. The long one needs the whole morning.
    jobs = {"duration": [20] * 5 + [100], "due": [20, 40, 60, 80, 100, 100], "tardiness_cost": [1] * 5 + [50]}
    day = xd.Instance(jobs, inbound_teams=1, breaks=[xd.Break(100, 110)])
    dock = dock_of(day)
    context = new_context(0)
    editor = BoardEditor(dock, context.random)
    assert editor.dispatch(np.array([0, 20, 40, 60, 80, 110]), dock.home_pool)
    assert editor.plan().cost == 50 * 110
    found = annealed(editor, context, 0.01, 20_000)
    assert found.start[-1] == 0
    assert checked_cost(day, dock, found) == found.cost == 5 * 110


@pytest.mark.parametrize("search", [annealed, tabu_searched])
@given(seeds)
def test_any_stretch_can_be_searched_and_put_back(search, seed):
    day = random_day(seed, 24, breaks=seed % 2)
    whole = loaded(day, seed)
    context = new_context(seed)
    opens = int(context.random.integers(0, 10))
    excerpt = cut(whole.dock, whole.plan(), opens, opens + 14)
    if len(excerpt.dock):
        found = search(BoardEditor(excerpt.dock, context.random).load(excerpt.plan), context, 0.5, 2000)
        pasted = excerpt.pasted(whole.plan(), found)
        assert checked_cost(day, whole.dock, pasted) == pasted.cost
        assert search is annealed or pasted.cost <= whole.plan().cost
