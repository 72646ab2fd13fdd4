"""This module draws the Gantt chart, over the count of teams in use."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..._model.clock import UNDATED, clock_text, without_date
from ..._model.result import Result
from .canvas import Canvas
from .job_bars import job_traces, moved_traces
from .team_lines import duty_traces, hours_off_traces, use_traces

_JOBS_IN_VIEW = 500  # a plan with over twice as many to come opens zoomed in


def _first_view(canvas: Canvas, opens: int, closes: int) -> tuple[int, int]:
    """Return the day, or in a re-plan what is left of it. Of a long one, that is only the first jobs."""
    now = canvas.result.now
    is_left = ~canvas.timing.is_done
    if now is not None and is_left.any():
        opens = max(opens, now - int(np.median(canvas.instance.duration)))
    ends = np.sort(canvas.end[is_left])
    return opens, int(ends[_JOBS_IN_VIEW]) if len(ends) > 2 * _JOBS_IN_VIEW else closes


def _layout(canvas: Canvas, opens: int, closes: int) -> dict[str, Any]:
    lane_height = 34 if len(canvas.lanes) < 12 else 28  # pixels: a lower bar could not hold its label
    gantt_height = min(max(len(canvas.lanes) * lane_height, 120), 5600)
    height = gantt_height + 240
    now = canvas.result.now
    is_undated = canvas.origin is not None and canvas.origin.date() == UNDATED
    return {
        "template": "plotly_white",
        "height": height,
        "meta": {"day": canvas.x([opens, closes]), "now": None if now is None else canvas.x([now])[0]},
        "barmode": "overlay",
        "hovermode": "closest",
        "uniformtext": {"minsize": 8, "mode": "hide"},
        "margin": {"l": 90, "r": 20, "t": 50, "b": 40},
        "legend": {"orientation": "h", "y": 1 + 24 / height, "yanchor": "bottom", "tracegroupgap": 0},
        "xaxis": {
            "type": "date" if canvas.origin else "linear",
            "range": canvas.x(_first_view(canvas, opens, closes)),
            "anchor": "y2",
            "showgrid": True,
            **({"tickformat": "%H:%M", "hoverformat": "%H:%M"} if is_undated else {}),
        },
        "yaxis": {
            "domain": [1 - gantt_height / (height - 90), 1],
            "tickvals": list(range(len(canvas.lanes))),
            "ticktext": [f"{side} {team}" for side, team in canvas.lanes],
            "range": [len(canvas.lanes) - 0.4, -0.7],
            "showgrid": False,
            "zeroline": False,
        },
        "yaxis2": {
            "domain": [0, 120 / (height - 90)],
            "title": "teams in use",
            "rangemode": "tozero",
            "fixedrange": True,
        },
    }


def figure(result: Result) -> go.Figure:
    canvas = Canvas(result)
    opens, closes = (int(canvas.schedule.start.min()), int(canvas.end.max())) if len(canvas.end) else (0, 1)
    if result.now is not None:
        opens, closes = min(opens, result.now), max(closes, result.now)
    wanted_starts = np.maximum(canvas.instance.due - canvas.instance.duration, canvas.timing.arrival)
    opens = int(wanted_starts.min(initial=opens, where=wanted_starts > 0))  # so that a wait for the first shift shows
    half_a_job = int(canvas.instance.duration.sum()) // (2 * len(canvas.end) + 1)
    margin = max(1, half_a_job)
    opens, closes = opens - margin, closes + margin
    drawn = go.Figure(
        [
            *hours_off_traces(canvas, opens, closes),
            *job_traces(canvas),
            *moved_traces(canvas),
            *duty_traces(canvas, opens, closes),
            *use_traces(canvas),
        ],
        _layout(canvas, opens, closes),
    )
    if result.now is not None:
        (now,) = canvas.x([result.now])
        line = {"color": "#b3175f", "width": 2}
        drawn.add_shape(type="line", x0=now, x1=now, y0=0, y1=1, yref="paper", line=line, name="now")
        text = clock_text(canvas.instance, result.now)
        label = {"text": f"<b>now {without_date(text, text)}</b>", "font": {"color": "#fff"}, "bgcolor": "#b3175f"}
        drawn.add_annotation(x=now, y=1, yref="paper", yanchor="bottom", showarrow=False, **label)
    return drawn
