"""A published instance, and how our cost stands beside the published one."""

from collections.abc import Iterator
from itertools import groupby
from statistics import mean
from typing import NamedTuple

import xdock_fast as xd

from ..samples import excess
from ..tables import print_table


class Case(NamedTuple):
    group: str
    day: xd.Instance
    published: int


class Score(NamedTuple):
    case: Case
    result: xd.Result
    cost: int  # in the published measure
    lower_bound: int | None

    @property
    def above(self) -> float:
        return excess(self.cost, self.case.published)


def least_cost(case: Case, seconds: float) -> Score:
    result = xd.solve(case.day, time_limit=seconds, threads=2, seed=1)
    return Score(case, result, result.cost, result.lower_bound)


def _row(label: str, scores: list[Score]) -> tuple[object, ...]:
    above = [score.above for score in scores]
    beaten = sum(share < 0 for share in above)
    missed = sum(share > 0 for share in above)
    proven = sum(score.cost == score.lower_bound for score in scores)
    shares = (f"{share:+.2%}" for share in (mean(above), min(above), max(above)))
    has_bounds = scores[0].lower_bound is not None
    return label, len(scores), beaten, above.count(0), missed, proven if has_bounds else "", *shares


def _rows(scores: list[Score]) -> Iterator[tuple[object, ...]]:
    for group, members in groupby(scores, lambda score: score.case.group):
        yield _row(group, list(members))
    yield _row("all", scores)


def print_summary(title: str, scores: list[Score]) -> None:
    headings = title, "Instances", "Beaten", "Matched", "Missed", "Proven optimal", "Mean", "Best", "Worst"
    print_table(headings, _rows(scores))
