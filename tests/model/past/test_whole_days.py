"""Plays whole days as a planner would: an export every hour, and a re-plan from the last saved plan."""

import csv
import json
from dataclasses import dataclass, field

import numpy as np
import pytest
from hypothesis import given, settings
from support.days import seeds
from support.processes import xdock

import xdock_fast as xd
from xdock_fast._model.past.earlier import saved_settings

pytestmark = pytest.mark.usefixtures("few_days")

FORMATS = (".csv", ".xlsx", ".json")
SHIFTS = {
    "teams": lambda teams: [],
    "chosen teams": lambda teams: [],
    "shifts": lambda teams: [f"20:00-23:30,{teams},2,break=21:30-21:45", f"23:00-04:00,2,{teams}"],
    "chosen shifts": lambda teams: ["20:00-23:30,break=21:30-21:45", "23:00-04:00,cost=700"],
}
OPENS = 20 * 60  # so that the day crosses midnight


@dataclass
class Truck:
    id: str
    side: str
    booked: int
    duration: int
    due: int
    arrives: int
    takes: int
    sources: list = field(default_factory=list)
    cancelled_at: float = np.inf
    started: int | None = None

    @property
    def ends(self):
        return np.inf if self.started is None else self.started + self.takes


def random_trucks(random):
    trucks = []
    for number in range(12):
        side = "In" if number < 7 else "Out"
        duration = int(random.integers(20, 60))
        sources = [one for one in trucks[:7] if side == "Out" and random.random() < 0.3]
        booked = OPENS + int(random.integers(0, 300))
        due = max([booked, *(one.due for one in sources)]) + duration + int(random.integers(0, 40))
        arrives = booked + int(random.normal(5, 15)) + 90 * (random.random() < 0.1)
        takes = round(duration * random.lognormal(0.05, 0.25))
        cancelled_at = booked - 60 if number and random.random() < 0.1 else np.inf
        trucks.append(Truck(f"T{number}", side, booked, duration, due, arrives, takes, sources, cancelled_at))
    return trucks


def clock(minutes, is_dated):
    date = f"2027-03-{8 + minutes // 1440:02d} " if is_dated else ""
    return f"{date}{minutes // 60 % 24:02d}:{minutes % 60:02d}"


def export(path, trucks, now, is_dated, without=()):
    rows = [
        ["Truck", "Direction", "ETA", "Duration", "Due", "Sources", "Status", "Check-in", "Actual start", "Finished"]
    ]
    for truck in trucks:
        times = [truck.arrives, np.inf if truck.started is None else truck.started, truck.ends]
        status = "Completed" if truck.ends <= now else "Booked" if truck.started is None else "In progress"
        if truck.cancelled_at <= now and truck.started is None:
            status = "Cancelled"
        booked = clock(truck.booked, is_dated)
        due = clock(truck.due, is_dated)
        sources = " ".join(source.id for source in truck.sources)
        actual = [clock(time, is_dated) if time <= now else "" for time in times]
        rows.append([truck.id, truck.side, booked, truck.duration, due, sources, status, *actual])
    rows = [[cell for place, cell in enumerate(row) if rows[0][place] not in without] for row in rows]
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)


def work_an_hour(trucks, places, now):
    """The dock follows the plan as well as it can, and takes no notice of breaks."""
    for minute in range(now, now + 60):
        for truck in sorted((one for one in trucks if one.id in places), key=lambda one: places[one.id][1]):
            team, start = places[truck.id]
            mates = (one for one in trucks if one.side == truck.side and one.id in places and places[one.id][0] == team)
            is_free = all(one.started is None or one.ends <= minute for one in mates)
            has_cargo = all(one.ends <= minute or one.id not in places for one in truck.sources)
            if truck.started is None and is_free and has_cargo and max(start, truck.arrives) <= minute:
                truck.started = minute


def midnight_of(result, trucks):
    """Where time 0 of the table is, in minutes from the first midnight."""
    return next(truck.due for truck in trucks if truck.id == result.instance.ids[0]) - int(result.instance.due[0])


def places_in(result, trucks):
    starts = (result.schedule.start + midnight_of(result, trucks)).tolist()
    return dict(zip(result.instance.ids, zip(result.schedule.team.tolist(), starts, strict=True), strict=True))


def lines_of(trucks, places):
    """Their teams, in the order of the work."""
    return [(truck.id, places[truck.id][0]) for truck in sorted(trucks, key=lambda one: (one.side, places[one.id]))]


def hired_for_begun_shifts(result, trucks, now):
    starts = (shift.start + midnight_of(result, trucks) for shift in result.instance.shifts)
    return {start: counts for start, counts in zip(starts, result.schedule.shifts, strict=True) if start < now}


@pytest.mark.parametrize("spread", [{}, {"arrival_spread": 12, "duration_spread": 20}], ids=["calm", "spread"])
@pytest.mark.parametrize("staffing", SHIFTS)
@settings(max_examples=1 + settings.default.max_examples // 30)
@given(seed=seeds)
def test_a_day_is_re_planned_every_hour(staffing, spread, seed, tmp_path_factory):
    random = np.random.default_rng(seed)
    folder = tmp_path_factory.mktemp("day")
    is_dated = seed % 2
    trucks = random_trucks(random)
    table = folder / "day.csv"
    search = {"method": ("auto", "rg", "rgts")[seed % 3], "iterations": 2, "threads": 1}
    export(table, trucks, 0, is_dated)
    day = xd.read(table, shifts=SHIFTS[staffing](2), breaks=["00:30-00:50"], tardiness_cost=40, transfer_time=5)
    result = xd.solve(day, teams=(2, 2) if staffing == "teams" else None, max_teams=(6, 5), **spread, **search)
    carried = saved_settings(result)
    for hour, now in enumerate(range(OPENS, OPENS + 540, 60), 1):
        plan = folder / f"{hour}{FORMATS[(seed + hour) % 3]}"
        xd.write(result, plan)
        checked = xdock("check", table, plan)
        assert checked.stdout.startswith(f"feasible: cost {result.cost} "), checked.stdout
        if plan.suffix == ".json":
            assert json.loads(plan.read_text()).get("now") == result.now

        places = places_in(result, trucks)
        hired = hired_for_begun_shifts(result, trucks, now + 60)
        had_begun = [truck.id for truck in trucks if truck.started is not None]
        work_an_hour(trucks, places, now)
        export(table, trucks, now + 60, is_dated)
        teams = int(random.integers(1, 4)) if "chosen" not in staffing and random.random() < 0.25 else None
        day = xd.read(table, shifts=SHIFTS[staffing](teams) if teams else ())
        change = {"teams": (teams, 2)} if teams and staffing == "teams" else {}
        freeze = 60 if hour % 3 and not teams else None
        result = xd.solve(day, from_plan=plan, now=clock(now + 60, is_dated), freeze=freeze, **change, **search)

        new_places = places_in(result, trucks)
        if freeze:
            waiting = [truck for truck in trucks if truck.started is None and truck.id in new_places]
            frozen = [truck for truck in waiting if places[truck.id][1] < now + 60 + freeze]
            assert lines_of(frozen, new_places) == lines_of(frozen, places)
        assert result.now + midnight_of(result, trucks) == now + 60
        assert {name: new_places[name] for name in had_begun} == {name: places[name] for name in had_begun}
        for truck in trucks:
            if truck.id in new_places:
                start = new_places[truck.id][1]
                assert start >= now + 60 if truck.started is None else start == truck.started
        if staffing == "chosen shifts":
            assert hired.items() <= hired_for_begun_shifts(result, trucks, now + 60).items()
        changed = {key for key, value in vars(saved_settings(result)).items() if value != getattr(carried, key)}
        assert changed <= ({staffing} if teams else set())
        carried = saved_settings(result)

    done = [truck for truck in trucks if truck.ends <= now + 60]
    frame = result.to_frame().set_index("id")
    assert set(frame.index[frame["progress"] == "done"]) == {truck.id for truck in done}
    for truck in done:
        assert frame["cost"][truck.id] == max(40 * (truck.ends - truck.due), truck.due - truck.ends)


RECORDS = ("Status", "Check-in", "Actual start", "Finished")


@pytest.mark.parametrize("recorded", [(), *((one,) for one in RECORDS), ("Status", "Check-in")], ids=str)
@settings(max_examples=1 + settings.default.max_examples // 30)
@given(seed=seeds)
def test_with_fewer_records_the_past_stands_until_there_is_news(recorded, seed, tmp_path_factory):
    random = np.random.default_rng(seed)
    folder = tmp_path_factory.mktemp("day")
    trucks = random_trucks(random)
    table = folder / "day.csv"
    staffing = list(SHIFTS)[seed % 4]
    without = set(RECORDS) - set(recorded)
    search = {"iterations": 2, "threads": 1, "compare_teams": True}
    export(table, trucks, 0, True, without)
    day = xd.read(table, shifts=SHIFTS[staffing](2), breaks=["00:30-00:50"])
    result = xd.solve(day, teams=(2, 2) if staffing == "teams" else None, **search)
    for hour, now in enumerate(range(OPENS + 60, OPENS + 540, 60)):
        work_an_hour(trucks, places_in(result, trucks), now - 60)
        for truck in trucks:  # with no column for them, a planner types what happened over the booking
            truck.booked = truck.arrives if "Check-in" in without and truck.booked <= now else truck.booked
        export(table, trucks, now, True, without)
        result = xd.solve(xd.read(table), from_plan=result, now=clock(now, True), **search)
        plan = folder / f"{hour}{FORMATS[(seed + hour) % 3]}"
        xd.write(result, plan)
        again = xd.solve(xd.read(table), from_plan=plan, now=clock(now, True), iterations=0)
        assert (again.cost, again.changes) == (result.cost, ())
