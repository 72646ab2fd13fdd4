"""What a freeze costs: days of 160 trucks that do not go as booked, each re-planned every half hour."""

import argparse
import logging
from collections.abc import Iterator
from typing import Any

import numpy as np

import xdock_fast as xd

from ..tables import percent, print_table

_ARRIVAL_SPREAD = 10  # minutes
_DURATION_SPREAD = 0.15
_BETWEEN_PLANS = 30  # minutes
_WATCHED = 60  # minutes ahead, in which a change of team is counted
_NOT_YET = 10**9


class Floor:
    """The day as it really goes. A free team takes the first of its trucks that is ready and due to start."""

    def __init__(self, day: xd.Instance, seed: int) -> None:
        random = np.random.default_rng(seed)
        self.day = day
        delay = random.normal(0, _ARRIVAL_SPREAD, len(day)).round().astype(int)
        self.arrival = np.where(day.release > 0, day.release + delay, 0).clip(0)
        self.takes = (day.duration * random.lognormal(0, _DURATION_SPREAD, len(day))).round().astype(int)
        self.start = np.full(len(day), _NOT_YET)
        self.side = (np.arange(len(day)) >= day.inbound_count).astype(int)
        self.sources = [day.link_source[day.link_target == job] for job in range(len(day))]

    def work(self, plan: xd.Schedule, opens: int, closes: int) -> None:
        lane = 2 * plan.team + self.side
        for minute in range(opens, closes):
            is_due = (self.start == _NOT_YET) & (np.maximum(plan.start, self.arrival) <= minute)
            for job in sorted(np.flatnonzero(is_due), key=plan.start.__getitem__):
                end = self.start + self.takes
                is_busy = (self.start <= minute) & (end > minute) & (lane == lane[job])
                if not is_busy.any() and np.all(end[self.sources[job]] <= minute):
                    self.start[job] = minute

    def _row(self, job: int, now: int) -> dict[str, Any]:
        day = self.day
        row = {"id": day.ids[job], **{key: getattr(day, key)[job] for key in ("release", "duration", "due")}}
        records = {"arrived": self.arrival[job], "started": self.start[job], "ended": self.start[job] + self.takes[job]}
        row |= {key: time for key, time in records.items() if time <= now}
        return row | ({"sources": [day.ids[source] for source in self.sources[job]]} if self.side[job] else {})

    def as_recorded(self, now: int) -> xd.Instance:
        rows = [self._row(job, now) for job in range(len(self.day))]
        return self.day.replace(inbound=rows[: self.day.inbound_count], outbound=rows[self.day.inbound_count :])


def played(day: xd.Instance, seed: int, freeze: int, work: float) -> tuple[int, int, int]:
    """Return the day's real cost, the jobs that a re-plan found soon to start, and those that it gave another team."""
    floor = Floor(day, seed)
    result = xd.solve(day, work_limit=work, threads=1)
    now = soon = changed = 0
    while (floor.start + floor.takes).max() > now:
        plan = result.schedule
        floor.work(plan, now, now + _BETWEEN_PLANS)
        now += _BETWEEN_PLANS
        result = xd.solve(floor.as_recorded(now), from_plan=result, now=now, freeze=freeze, work_limit=work, threads=1)
        is_soon = (floor.start == _NOT_YET) & (plan.start < now + _WATCHED)
        soon += np.count_nonzero(is_soon)
        changed += np.count_nonzero(is_soon & (result.schedule.team != plan.team))
    return result.cost, soon, changed


def _rows(asked: argparse.Namespace) -> Iterator[tuple[str, ...]]:
    days = xd.generate(80, 80, seeds=range(1, asked.days + 1), shifts=asked.shift)
    unfrozen = None
    for freeze in (0, *asked.freeze):
        costs, soon, changed = np.array([played(day, seed, freeze, asked.work) for seed, day in enumerate(days)]).T
        unfrozen = costs if unfrozen is None else unfrozen
        extra = costs / unfrozen - 1
        figures = percent(extra.mean()), percent(extra.max()), percent(changed.sum() / soon.sum())
        yield str(freeze), f"{costs.mean():,.0f}", *figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=10, help="how many")
    parser.add_argument("--freeze", type=int, nargs="+", default=[30, 60, 120], help="minutes")
    parser.add_argument("--work", type=float, default=0.1, help="units for each plan")
    parser.add_argument("--shift", action="append", default=[], help="as for xdock generate")
    logging.disable(logging.WARNING)
    headings = "Freeze, minutes", "Mean cost", "Dearer by", "On the worst day", "Next hour's jobs on another team"
    print_table(headings, _rows(parser.parse_args()))


if __name__ == "__main__":
    main()
