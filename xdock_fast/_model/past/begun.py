"""It holds the work that has begun by now: from the records, and where they are silent, from an earlier plan."""

from dataclasses import dataclass

import numpy as np

from ..._common.advice import option
from ..._common.notices import tell, tell_of
from ..._common.values import MAX_JOBS, UNSTATED, Flags, Ints
from ..calendar.working_time import cargo_ready
from ..clock import clock_text
from ..hours import Counts
from ..instance import Instance, notes_of, records_of, side_slices
from .earlier import WrittenPlan
from .known import Known, Timing
from .playing import Play
from .records import DONE
from .teams import numbered


@dataclass(frozen=True)
class Past:
    """`start` and `team` hold only for the jobs that have begun, and are 0 for the others."""

    now: int
    start: Ints
    team: Ints
    timing: Timing

    @classmethod
    def none(cls, instance: Instance) -> "Past":
        """Return the past before the day, when all is as booked."""
        zeros = np.zeros(len(instance), dtype=np.int64)
        return cls(0, zeros, zeros, Timing.as_booked(instance, zeros))

    @property
    def busy_until(self) -> int:
        """Return when the last begun job ends, or now."""
        return int(self.timing.end.max(initial=self.now, where=self.timing.has_begun))

    @property
    def last_event(self) -> int:
        """Return `busy_until`, or when the last truck is expected."""
        return int(self.timing.arrival.max(initial=self.busy_until))


def _shares_team(instance: Instance, slots: dict[str, Ints], had_begun: Flags) -> Flags:
    """Return the jobs that an earlier re-plan already had as begun while their team was busy."""
    shares = np.zeros(len(instance), dtype=bool)
    jobs = np.flatnonzero(had_begun & (slots["end"] != UNSTATED))
    lane = 2 * slots["team"][jobs] + np.where(jobs < instance.inbound_count, 0, 1)
    order = np.lexsort((slots["start"][jobs], lane))
    jobs = jobs[order]
    lane = lane[order]
    for own in np.split(jobs, np.flatnonzero(np.diff(lane)) + 1):
        shares[own[1:]] = slots["start"][own[1:]] < np.maximum.accumulate(slots["end"][own[:-1]])
    return shares


def _played(instance: Instance, known: Known, slots: dict[str, Ints], had_begun: Flags, teams: Counts) -> Play:
    play = Play(known)
    planned = slots["start"]
    is_planned = slots["team"] > 0
    shares_team = _shares_team(instance, slots, had_begun)
    is_always_there = (instance.release == 0) & (known.arrived == UNSTATED)
    arrival = np.where(is_always_there & is_planned, UNSTATED, known.arrival)
    for jobs, side_teams in zip(side_slices(instance).values(), teams, strict=True):
        on_side = np.zeros(len(instance), dtype=bool)
        on_side[jobs] = True
        lacks_cargo = np.zeros(len(instance), dtype=bool)
        lacks_cargo[instance.link_target[play.start[instance.link_source] == UNSTATED]] = True
        ready = np.maximum(np.maximum(arrival, cargo_ready(instance, play.end)), planned)
        ready = np.where(known.started != UNSTATED, known.started, ready)
        may_have_begun = known.has_begun | (~lacks_cargo & (ready < known.now) & (not known.has_starts))
        candidates = np.flatnonzero(on_side & is_planned & may_have_begun)
        play.as_planned(candidates, ready, planned, slots["team"], shares_team)
        play.unplanned(np.flatnonzero(on_side & ~is_planned & known.has_begun), ready, max(1, side_teams))
    return play


def _tell_of(instance: Instance, jobs: Ints | list[int], text: str, label: str, times: Ints) -> None:
    tell_of(text, list(jobs), lambda job: f"{instance.ids[job]} ({label} {clock_text(instance, times[job])})")


def _tell_of_missed_cargo(instance: Instance, past: Past) -> None:
    source = instance.link_source
    target = instance.link_target
    timing = past.timing
    had_not_begun = ~timing.has_begun[source] | (past.start[source] >= timing.end[target])
    links = np.flatnonzero(timing.is_done[target] & had_not_begun).tolist()
    text = "Done before their freight was unloaded, so that freight is planned for no truck"
    tell_of(text, links, lambda link: f"{instance.ids[target[link]]} (without {instance.ids[source[link]]})")


def _tell_of_overdue(instance: Instance, known: Known) -> None:
    def describe(job: int) -> str:
        return f"{instance.ids[job]} (booked {clock_text(instance, instance.release[job])})"

    overdue = np.flatnonzero(known.is_overdue).tolist()
    expected = known.arrival[overdue].max(initial=known.now)
    text = "Overdue, with no arrival recorded, and planned from"
    if expected > known.now:
        tell_of(f"{text} {clock_text(instance, expected)}", overdue, describe)
    else:
        tell_of(f"{text} now", overdue, describe, f" To expect them later, give {option('overdue-wait', 'MINUTES')}")


def _tell_doubts(instance: Instance, known: Known, past: Past, guessed: list[int], planned: Ints) -> None:
    timing = past.timing
    if "started" in notes_of(instance).table.actual_columns and not known.has_starts:
        tell("No actual start is filled in after hours of work, so that column is taken to be unused.")
    *times, status = records_of(instance)
    latest = np.max(times, axis=0)
    text = "Done by their status, but with a time after now, so neither counts yet"
    _tell_of(instance, np.flatnonzero((status == DONE) & (latest > past.now)), text, "at", latest)
    _tell_of_missed_cargo(instance, past)
    _tell_of_overdue(instance, known)
    without_plan = [job for job in guessed if planned[job] == UNSTATED]
    text = "Begun by their status, with no start recorded or planned, so taken to have begun as early as they could"
    _tell_of(instance, without_plan, text, "at", past.start)
    before_plan = [job for job in guessed if planned[job] != UNSTATED]
    text = "Begun by their status, though the plan would start them later, so taken to have begun as late as they could"
    _tell_of(instance, before_plan, text, "at", past.start)
    overrunning = np.flatnonzero(timing.is_running & (past.start + instance.duration < past.now))
    _tell_of(instance, overrunning, "Still running past their duration, and taken to end now", "began", past.start)
    behind = np.flatnonzero(~timing.has_begun & ~known.is_overdue & (planned != UNSTATED) & (planned < past.now))
    _tell_of(instance, behind, "Not begun, and planned again", "was planned for", planned)


def past_of(instance: Instance, earlier: WrittenPlan | None, now: int, teams: Counts, overdue_wait: int) -> Past:
    """Work that the plan lacks is taken to have had so many `teams`, or the plan's own."""
    known = Known(instance, now, overdue_wait)
    earlier = earlier or WrittenPlan.empty()
    slots = earlier.columns_for(instance)
    is_planned = (slots["team"] > 0) & (slots["team"] <= MAX_JOBS)
    slots["team"] = np.where(is_planned, slots["team"], 0)
    slots["start"] = np.where(is_planned, slots["start"], UNSTATED)
    had_begun = is_planned & (slots["start"] < (UNSTATED if earlier.now is None else earlier.now))
    teams = earlier.teams[0] or teams[0], earlier.teams[1] or teams[1]
    play = _played(instance, known, slots, had_begun, teams)
    has_begun = play.start != UNSTATED
    may_change = ~is_planned | ((known.started != UNSTATED) & ~had_begun)
    team = np.zeros(len(instance), dtype=np.int64)
    for side, side_teams in zip(side_slices(instance).values(), teams, strict=True):
        jobs = side.start + np.flatnonzero(has_begun[side])
        planned_team = slots["team"][jobs]
        team[jobs] = numbered(play.start[jobs], play.end[jobs], planned_team, may_change[jobs], side_teams, now)
    start = np.where(has_begun, play.start, 0)
    past = Past(now, start, team, known.timing(start, has_begun))
    _tell_doubts(instance, known, past, play.guessed, slots["start"])
    return past
