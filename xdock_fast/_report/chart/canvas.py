"""This module holds a plan's lanes and times, as the chart's coordinates."""

from datetime import datetime
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..._common.values import Ints
from ..._model.clock import LAST_TIME, MINUTE, moment_of, origin_of
from ..._model.instance import side_of, side_slices
from ..._model.past.known import timing_of
from ..._model.result import Result


class Canvas:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.instance = result.instance
        self.schedule = result.schedule
        self.timing = timing_of(self.instance, self.schedule)
        self.end = self.timing.end
        self.origin = origin_of(self.instance)
        furthest = max(self.end.max(initial=0), np.abs(self.instance.due).max(initial=0), abs(result.now or 0))
        if furthest > LAST_TIME // 2:  # with the chart's margins, past the calendar
            self.origin = None
        self.teams = {side: np.unique(self.schedule.team[jobs]) for side, jobs in side_slices(self.instance).items()}
        self.lanes = [(side, team) for side, teams in self.teams.items() for team in teams.tolist()]
        place = {lane: index for index, lane in enumerate(self.lanes)}
        lanes = [place[side_of(self.instance, job), team] for job, team in enumerate(self.schedule.team.tolist())]
        self.lane = np.array(lanes, dtype=int)

    def x(self, times: Any) -> list[Any]:
        if self.origin is None:
            return np.asarray(times).tolist()
        return [moment.isoformat() for moment in self.wall(times)]

    def wall(self, times: Any) -> list[datetime]:
        return [moment_of(self.instance, time).replace(tzinfo=None) for time in np.asarray(times).tolist()]

    def bars(self, start: Ints, end: Ints, lane: Ints, **style: Any) -> go.Bar:
        length = end - start
        if self.origin:  # in milliseconds on the wall clock, unless that is put back meanwhile
            on_wall = np.array(
                [(last - first) // MINUTE for first, last in zip(self.wall(start), self.wall(end), strict=True)]
            )
            length = 60_000 * np.maximum(on_wall, length)
        return go.Bar(base=self.x(start), x=length.tolist(), y=lane.tolist(), orientation="h", **style)
