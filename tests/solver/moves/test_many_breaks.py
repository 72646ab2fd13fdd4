"""A board holds only the breaks that its plans can reach."""

import numpy as np
import pytest
from hypothesis import given
from support.days import random_day, seeds, shift_day
from support.engine import checked_cost, dock_of, solve

import xdock_fast as xd
from xdock_fast._request import Options, Request
from xdock_fast._solver.moves.editor import BoardEditor
from xdock_fast._solver.problem import Problem

TEN_YEARS = [xd.Break(1440 * day + at, 1440 * day + at + 15) for day in range(3650) for at in (600, 720, 1080)]


def test_ten_years_of_breaks_stay_off_the_board():
    day = xd.generate(1000, 1000, teams=1000).replace(breaks=TEN_YEARS)
    dock = dock_of(day)
    editor = BoardEditor(dock, np.random.default_rng(0))
    assert editor.dispatch(dock.best_start, dock.home_pool)
    assert len(editor.board.nodes) < 20_000
    assert checked_cost(day, dock, editor.plan()) == editor.plan().cost


@pytest.mark.parametrize("options", [{"arrival_spread": 10}, {"teams": "auto"}], ids=["spread", "chosen"])
def test_a_thousand_teams_may_have_ten_years_of_breaks(options):
    jobs = {"duration": np.full(1000, 30), "due": np.arange(1000) * 3 * 1440 + 500}
    result = xd.solve(xd.Instance(jobs, inbound_teams=1000, breaks=TEN_YEARS), iterations=0, **options)
    assert result.verdict.tardiness_cost == 0


@pytest.mark.parametrize("kind", ["breaks", "shifts"])
@given(seeds)
def test_a_board_that_closes_early_deals_jobs_out_as_a_whole_one_does(kind, seed):
    day = shift_day(seed, 12) if kind == "shifts" else random_day(seed, 12, breaks=True)
    day = day.replace(breaks=[*day.breaks, *(xd.Break(at, at + 30) for at in range(15, 600, 34))])
    problem = Problem(Request(day, Options(from_plan=solve(day, iterations=0), now=seed % 5)))
    dock = problem.dock.staffed(problem.earlier_teams())
    random = np.random.default_rng(seed)
    targets = dock.best_start + random.integers(0, 2 ** random.integers(1, 10), len(dock))
    whole = BoardEditor(dock, random)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("xdock_fast._solver.dock.dock._MANY_TEAM_BREAKS", 0)
        short = BoardEditor(dock, random)
    fits = whole.dispatch(targets, dock.home_pool)
    assert short.dispatch(targets, dock.home_pool) == fits
    assert not fits or short.plan().start.tolist() == whole.plan().start.tolist()
