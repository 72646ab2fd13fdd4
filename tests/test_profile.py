import json
import time
from itertools import count

import pytest
from support.files import INSTANCES
from support.processes import xdock

import xdock_fast as xd
from xdock_fast._model.options import MOVES

DAY = xd.generate(40, 40, seed=1, load=1.0)
OPTIONS = {"method": "rgts", "iterations": 6, "threads": 1}


def test_the_profile_counts_the_ordinary_solve():
    profile = xd.profile(DAY, **OPTIONS)
    assert profile.result.schedule == xd.solve(DAY, **OPTIONS).schedule
    assert 0 < profile.kernel_share < 1
    assert {"construction", "descent", "tabu search", "exact timing"} <= profile.phases.keys()
    for move in profile.moves:
        if move.name != "ejection-chain":
            assert move.tried > move.accepted >= move.improving > 0
            assert move.gain >= move.improving
            assert move.nanoseconds > 0
            assert move.jobs_shifted > 0


def test_gains_have_their_losses_and_new_bests_beside_them():
    *on_board, construction = xd.profile(DAY, **OPTIONS).moves
    gain, loss, improving, new_bests = (
        sum(getattr(move, key) for move in on_board) for key in ("gain", "loss", "improving", "new_bests")
    )
    assert gain > loss > 0
    assert improving > new_bests > 0
    assert construction.new_bests is None


def test_a_descent_loses_nothing():
    assert not any(move.loss for move in xd.profile(DAY, method="rg", iterations=3).moves)


def test_construction_is_timed_by_itself():
    profile = xd.profile(DAY, without=MOVES[:-1], **OPTIONS)
    *_, chain, construction = profile.moves
    assert construction.nanoseconds != chain.nanoseconds
    assert 0 < 1e-9 * construction.nanoseconds * construction.tried <= 1.05 * profile.phases["construction"]


def test_moves_are_timed_by_the_processors_clock(monkeypatch):
    ticks = count(step=1000)
    monkeypatch.setattr(time, "perf_counter", lambda: next(ticks))  # as if the machine were very busy
    assert max(move.nanoseconds or 0 for move in xd.profile(DAY, iterations=12, threads=1).moves) < 1e6


def test_moves_can_be_switched_off():
    tried = {
        move.name
        for move in xd.profile(DAY, without=["tail-exchange", "ejection-chain"], iterations=12).moves
        if move.tried
    }
    assert tried == {*MOVES[:5], "queue"}
    assert not any(move.tried for move in xd.profile(DAY, without=MOVES, **OPTIONS).moves)


def test_greedy_functions_can_be_switched_off():
    functions = {"due-time", "latest-start", "slack", "marginal-cost"}
    costs = {xd.solve(DAY, method="rg", iterations=6, threads=1, without=functions - {kept}).cost for kept in functions}
    assert len(costs) == 4


def test_the_command_gives_a_table_or_json():
    arguments = ("profile", INSTANCES / "day-50x50.json", "--iterations", 4)
    assert "ns each" in xdock(*arguments).stdout
    report = json.loads(xdock(*arguments, "--output", "-").stdout)
    assert [move["name"] for move in report["moves"]][:7] == list(MOVES)
    assert report["phases"]["pricing"] > 0


@pytest.mark.parametrize("iterations", [1, 2, 5])
def test_rgts_reaches_its_tabu_search_however_few_the_iterations(iterations):
    assert "tabu search" in xd.profile(DAY, method="rgts", iterations=iterations).phases
