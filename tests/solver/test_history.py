from itertools import pairwise

import pytest

import xdock_fast as xd

DAY = xd.generate(300, 300, seed=1, load=0.9)


@pytest.mark.parametrize("method", ["sa", "rgts", "rg"])
def test_a_long_task_has_a_point_for_every_fiftieth_of_the_budget_in_which_it_gains(method, tmp_path):
    result = xd.solve(DAY, method=method, work_limit=0.2, threads=1, log=tmp_path / "log.csv")
    merged_at = [float(line.split(",")[1]) for line in (tmp_path / "log.csv").read_text().splitlines()[1:]]
    within_tasks = [step.work for step in result.history[1:] if min(abs(step.work - at) for at in merged_at) > 1e-5]
    assert len(within_tasks) >= 5
    assert sum(later - earlier < 0.02 * 0.2 for earlier, later in pairwise(within_tasks)) >= 3


@pytest.mark.parametrize("teams", [None, "auto"])
@pytest.mark.parametrize("method", ["sa", "auto"])
def test_it_only_falls_ends_on_the_plan_and_is_what_progress_hears(method, teams):
    heard = []
    result = xd.solve(DAY, method=method, teams=teams, work_limit=0.3, threads=2, progress=heard.append)
    assert tuple(heard) == result.history
    assert result.history[-1].cost == result.cost
    for earlier, later in pairwise(result.history):
        assert earlier.cost >= later.cost
        assert earlier.seconds <= later.seconds <= result.seconds
        assert earlier.work <= later.work <= result.work
