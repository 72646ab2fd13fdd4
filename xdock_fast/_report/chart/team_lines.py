"""This module draws the chart's teams: their hours off, and how many are on duty and in use."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..._model.hours import holds_for
from ..._model.instance import side_slices
from ..._model.jobs import SIDES
from ..hours_off import Step, duty_steps
from .canvas import Canvas

_SIDE_COLOURS = {"inbound": "#0b5394", "outbound": "#7a4a9e"}
_HOURS_OFF = {
    "off duty": {"color": "#e9e0cb", "line": {"width": 0}},
    "break": {"color": "#f4f4f4", "pattern": {"shape": "x", "fgcolor": "#9aa1a9", "size": 5}, "line": {"width": 0}},
}


def _steps_between_handovers(canvas: Canvas, side: str, opens: int, closes: int) -> Iterator[Step]:
    """Cut the duty's steps wherever work starts or ends on a lane above the teams on duty."""
    jobs = side_slices(canvas.instance)[side]
    level = np.searchsorted(canvas.teams[side], canvas.schedule.team[jobs], "right")
    edges = np.stack([canvas.schedule.start[jobs], canvas.end[jobs]])
    for step in duty_steps(canvas.instance, canvas.schedule, side, opens, closes):
        cuts = edges[(level > step.on_duty) & (step.start < edges) & (edges < step.end)].tolist()
        for start, end in pairwise(sorted({step.start, *cuts, step.end})):
            yield step._replace(start=start, end=end)


def _lanes_without_teams(canvas: Canvas, side: str, opens: int, closes: int) -> Iterator[tuple[str, int, int, int]]:
    """A shift's team has no lane of its own. So the highest lanes that have no work then are shown as away."""
    jobs = side_slices(canvas.instance)[side]
    lanes = [lane for lane, (its_side, _) in enumerate(canvas.lanes) if its_side == side]
    for step in _steps_between_handovers(canvas, side, opens, closes):
        is_at_work = (canvas.schedule.start[jobs] < step.end) & (canvas.end[jobs] > step.start)
        busy = set(canvas.lane[jobs][is_at_work].tolist()) if step.on_duty else set()
        away = [lane for lane in reversed(lanes) if lane not in busy][: max(0, len(lanes) - step.on_duty)]
        for place, lane in enumerate(reversed(away)):
            yield "break" if place < step.resting else "off duty", step.start, step.end, lane


def hours_off_traces(canvas: Canvas, opens: int, closes: int) -> list[Any]:
    stretches: dict[str, list[tuple[int, int, int]]] = {name: [] for name in _HOURS_OFF}
    for side in SIDES:
        for name, start, end, lane in _lanes_without_teams(canvas, side, opens, closes):
            stretches[name].append((start, end, lane))
    stretches["break"] += [
        (max(pause.start, opens), min(pause.end, closes), lane)
        for pause in canvas.instance.breaks
        if pause.start < closes and pause.end > opens
        for lane, (side, team) in enumerate(canvas.lanes)
        if holds_for(pause, side, team)
    ]
    return [
        canvas.bars(*np.array(found).T, name=name, width=1, marker=_HOURS_OFF[name], hoverinfo="name")
        for name, found in stretches.items()
        if found
    ]


def use_traces(canvas: Canvas) -> list[Any]:
    traces = []
    for (side, jobs), dash in zip(side_slices(canvas.instance).items(), ("solid", "dot"), strict=True):
        starts, ends = np.sort(canvas.schedule.start[jobs]), np.sort(canvas.end[jobs])
        times = np.unique(np.concatenate([starts, ends]))
        busy = np.searchsorted(starts, times, "right") - np.searchsorted(ends, times, "right")
        line = {"shape": "hv", "color": _SIDE_COLOURS[side], "dash": dash, "width": 1.5}
        traces.append(
            go.Scatter(
                x=canvas.x(times), y=busy.tolist(), name=f"{side} teams in use", mode="lines", line=line, yaxis="y2"
            )
        )
    return traces


def duty_traces(canvas: Canvas, opens: int, closes: int) -> list[Any]:
    traces = []
    for side, colour in _SIDE_COLOURS.items():
        if steps := list(duty_steps(canvas.instance, canvas.schedule, side, opens, closes)):
            times = canvas.x([*(step.start for step in steps), closes])
            teams = [step.on_duty for step in (*steps, steps[-1])]
            style = {"line": {"shape": "hv", "color": colour, "width": 5}, "opacity": 0.25}
            traces.append(go.Scatter(x=times, y=teams, name=f"{side} teams on duty", mode="lines", yaxis="y2", **style))
    return traces
