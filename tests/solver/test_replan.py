import re

import numpy as np
import pytest
from hypothesis import example, given
from support.days import as_dicts, random_day, seeds
from support.engine import reaching
from support.files import EXAMPLE, sample
from support.references import brute_force

import xdock_fast as xd

QUICK = {"threads": 1, "iterations": 40}


def changed(day, name, **new):
    arguments = as_dicts(day)
    next(job for job in arguments["inbound"] + arguments["outbound"] if job["id"] == name).update(new)
    return xd.Instance(**arguments)


def places(result):
    return dict(
        zip(
            result.instance.ids,
            zip(result.schedule.team.tolist(), result.schedule.start.tolist(), strict=True),
            strict=True,
        )
    )


@pytest.mark.parametrize("chosen", [False, True], ids=["fixed", "chosen"])
@given(seeds)
def test_brute_force_agrees_with_started_work(chosen, seed):
    day = random_day(seed, 5 - chosen, breaks=seed % 2, chosen=chosen)
    earlier = xd.solve(day, method="rg", iterations=0)
    start = earlier.schedule.start
    team = earlier.schedule.team
    now = 1 + seed % 7
    started = {job: (team[job], start[job]) for job in np.flatnonzero(start < now).tolist()}
    for job in np.flatnonzero(start >= now)[:1]:
        day = changed(day, day.ids[job], release=int(start[job]) + 2)
    optimum = brute_force(day, now=now, started=started) if not chosen else None
    if chosen:
        highest = [
            max([0, *(place[0] for job, place in started.items() if (job >= day.inbound_count) == side)])
            for side in (0, 1)
        ]
        counts = (day.inbound_count, day.outbound_count)
        ranges = [range(max(1, low), count + 3) if count else [0] for low, count in zip(highest, counts, strict=True)]
        optimum = min(
            brute_force(day, (a, b), now, started) + day.team_cost * (a + b) for a in ranges[0] for b in ranges[1]
        )
    for method in ("rg", "rgts", "auto", "exact"):
        limits = {"iterations": 40 + 100 * chosen, "stop": reaching(optimum) if method in ("rg", "rgts") else None}
        result = xd.solve(day, method=method, from_plan=earlier, now=now, threads=1, **limits)
        assert result.lower_bound <= optimum <= result.cost
        assert method == "rg" or result.cost == optimum
        for job, place in enumerate(zip(result.schedule.team, result.schedule.start, strict=True)):
            assert place == started[job] if job in started else place[1] >= now


@given(seeds)
@example(1621137)  # two pairs of team counts tie
def test_a_feasible_earlier_plan_is_never_made_worse_and_stands_on_a_tie(seed):
    day = random_day(seed, 14, breaks=seed % 2, chosen=seed % 3 == 0)
    earlier = xd.solve(day, iterations=6, threads=1)
    for iterations in (0, 6):
        result = xd.solve(day, from_plan=earlier, seed=seed, iterations=iterations, threads=1)
        assert result.cost < earlier.cost or (result.cost == earlier.cost and result.changes == ())


def test_a_new_truck_takes_the_team_that_displaces_nobody():
    jobs = [{"id": name, "duration": 4, "due": due} for name, due in (("A", 8), ("B", 11), ("C", 15))]
    day = xd.Instance(jobs, inbound_teams=2)
    earlier = xd.solve(day, from_plan=xd.Schedule([4, 7, 11], [2, 1, 2], 2, 0), **QUICK)
    result = xd.solve(
        xd.Instance([{"id": "N", "duration": 5, "due": 6}, *jobs], inbound_teams=2), from_plan=earlier, **QUICK
    )
    assert places(result) == {"N": (1, 1), "A": (2, 4), "B": (1, 7), "C": (2, 11)}


def test_trucks_are_matched_by_id():
    thesis = xd.read(EXAMPLE)
    earlier = xd.solve(thesis, **QUICK)
    arguments = as_dicts(thesis)
    arguments["inbound"] = [*arguments["inbound"][::-1], {"id": "I9", "duration": 2, "due": 50}]
    del arguments["outbound"][1]
    result = xd.solve(xd.Instance(**arguments), from_plan=earlier, **QUICK)
    assert result.cost == 206
    assert [(change.id, change.old_start, change.start) for change in result.changes] == [
        ("O2", 23, None),
        ("I9", None, 48),
    ]


def test_a_truck_that_has_not_arrived_has_not_started(caplog):
    thesis = xd.read(EXAMPLE)
    earlier = xd.solve(thesis, **QUICK)
    result = xd.solve(changed(thesis, "I1", release=30), from_plan=earlier, now=21, **QUICK)
    assert places(result)["I1"][1] == 30
    assert places(result)["O3"][1] >= 36
    assert places(result)["O1"] == places(earlier)["O1"]
    assert re.search("Not begun, and planned again: I1 .*O3", caplog.text)


def test_a_job_in_progress_that_runs_longer_keeps_its_start(caplog):
    thesis = xd.read(EXAMPLE)
    earlier = xd.solve(thesis, **QUICK)
    result = xd.solve(changed(thesis, "I1", duration=9), from_plan=earlier, now=12, **QUICK)
    assert places(result)["I1"] == places(earlier)["I1"]
    assert places(result)["I3"][1] == 14
    assert "Not begun, and planned again: I3" in caplog.text


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_now_may_be_a_clock_time_past_midnight(suffix, tmp_path):
    day = xd.read(sample("overnight.csv"))
    xd.write(xd.solve(day, teams=(2, 2), **QUICK), tmp_path / f"plan{suffix}")
    result = xd.solve(day, teams=(2, 2), from_plan=tmp_path / f"plan{suffix}", now="00:15", **QUICK)
    assert (result.now, result.cost, result.changes) == (24 * 60 + 15, 1030, ())


def test_an_earlier_plan_with_another_origin_keeps_its_clock_times():
    one, other = (
        xd.Instance({"duration": [10], "due": [due]}, inbound_teams=1, origin=origin)
        for due, origin in ((70, "2026-03-17T06:00"), (10, "2026-03-17T07:00"))
    )
    assert xd.solve(other, from_plan=xd.solve(one, **QUICK), now="07:05", **QUICK).cost == 0
