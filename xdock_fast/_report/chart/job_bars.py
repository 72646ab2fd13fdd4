"""This module draws the chart's jobs: their bars and due marks, and which are done, running or moved."""

import html
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..._common.values import Ints, listed, printable
from ..._model.clock import clock_text, without_date
from ..._model.costs import costs_by_end, missed_last_call
from ..._model.instance import side_of, sources_of
from ..._model.past.earlier import job_keys
from ..._model.result import Change
from ..live_day import begun_keys
from .canvas import Canvas

# Blue and orange stay apart for colour-blind readers, and late bars are hatched as well.
_STYLES = {"early": ("#8ec1e8", ""), "on time": ("#d3d7dc", ""), "late": ("#f2a12e", "/")}
_MOST_LABELS = 1000  # more make the page slow, and are too small to read


def _as_text(text: str) -> str:
    """Plotly reads some HTML in its labels."""
    return html.escape(printable(text), quote=False)


def _legend_entry(name: str, marker: dict[str, Any]) -> go.Scatter:
    """Make an entry for the legend, since a trace's own would look like its first bar, which may be done or running."""
    marker = {"symbol": "square", "size": 13, **marker}
    return go.Scatter(x=[None], y=[None], name=name, legendgroup=name, mode="markers", marker=marker)


def _lateness(canvas: Canvas) -> Ints:
    """Return how far each job ends after its due window, which is negative before it."""
    return canvas.end - np.clip(canvas.end, canvas.instance.due_from, canvas.instance.due)


def _details(canvas: Canvas, job: int, lateness: int, cost: int) -> str:
    instance = canvas.instance
    start = clock_text(instance, canvas.schedule.start[job])
    end, due_from, due, arrival = (
        without_date(clock_text(instance, times[job]), start)
        for times in (canvas.end, instance.due_from, instance.due, canvas.timing.arrival)
    )
    how = "on time"
    if lateness:
        unit = " min" if canvas.origin else ""
        how = f"{abs(lateness)}{unit} {'late' if lateness > 0 else 'early'}"
    lines = [
        f"<b>{_as_text(instance.ids[job])}</b>: {side_of(instance, job)} team {canvas.schedule.team[job]}",
        f"{start} to {end}",
        f"due {' to '.join(dict.fromkeys([due_from, due]))}: {how}, cost {cost:,}",
    ]
    if (last_call := instance.last_call[job]) is not None:
        missed = ": missed" if canvas.end[job] > last_call else ""
        lines.append(f"last call {without_date(clock_text(instance, last_call), start)}{missed}")
    if canvas.timing.has_begun[job]:
        lines.append("running" if canvas.timing.is_running[job] else "done")
    if canvas.timing.arrival[job]:
        lines.append(f"arrival {arrival}")
    if canvas.result.simulation and canvas.schedule.rank is not None and canvas.schedule.not_before is not None:
        lines.append(
            f"order {canvas.schedule.rank[job]}, not before {clock_text(instance, canvas.schedule.not_before[job])}"
        )
        lines.append(f"late on {canvas.result.simulation.late_chances[job]:.0%} of days")
    if sources := sources_of(instance, job):
        lines.append("sources: " + _as_text(listed(instance.ids[source] for source in sources)))
    return "<br>".join(lines)


def _due_lines(canvas: Canvas) -> go.Scatter:
    """Draw lines from the top of each bar's end to its due mark, and from there back to where its window opens."""
    instance = canvas.instance
    jobs = np.flatnonzero((canvas.end != instance.due) | (instance.due_from < instance.due))
    opens = canvas.x(instance.due_from[jobs])
    ends = canvas.x(canvas.end[jobs])
    dues = canvas.x(canvas.instance.due[jobs])
    lanes = canvas.lane[jobs].tolist()
    x = [point for points in zip(ends, dues, opens, strict=True) for point in (*points, None)]
    y = [point for lane in lanes for point in (lane - 0.18, lane - 0.42, lane - 0.42, None)]
    line = {"color": "#10151b", "width": 0.8}
    return go.Scatter(
        x=x, y=y, name="due", legendgroup="due", showlegend=False, mode="lines", line=line, hoverinfo="skip"
    )


def job_traces(canvas: Canvas) -> list[Any]:
    traces = []
    lateness = _lateness(canvas)
    costs = costs_by_end(canvas.instance, canvas.end)
    sign = np.where(missed_last_call(canvas.instance, canvas.end), 1, np.sign(lateness))
    for value, (name, (colour, hatching)) in zip((-1, 0, 1), _STYLES.items(), strict=True):
        jobs = np.flatnonzero(sign == value)
        outline = {"color": "#10151b", "width": np.where(canvas.timing.is_running[jobs], 2.5, 0.5).tolist()}
        marker = {"color": colour, "line": outline, "opacity": np.where(canvas.timing.is_done[jobs], 0.4, 1).tolist()}
        labels = [_as_text(canvas.instance.ids[job]) for job in jobs] if len(canvas.instance) <= _MOST_LABELS else None
        traces.append(
            canvas.bars(
                *(column[jobs] for column in (canvas.schedule.start, canvas.end, canvas.lane)),
                name=name,
                showlegend=False,
                legendgroup=name,
                width=0.7,
                marker={**marker, "pattern": {"shape": hatching, "fillmode": "overlay", "fgopacity": 0.3}},
                text=labels,
                textposition="inside",
                insidetextanchor="middle",
                textangle=0,
                textfont={"color": "#10151b", "size": 11},
                hovertext=[_details(canvas, job, lateness[job], costs[job]) for job in jobs.tolist()],
                hoverinfo="text",
            )
        )
        if len(jobs):
            traces.append(_legend_entry(name, {"color": colour, "line": {"color": "#10151b", "width": 0.5}}))
    if canvas.timing.is_done.any():
        traces.append(_legend_entry("done (faded)", {"color": "#edeff1", "line": {"color": "#9aa1a9", "width": 0.5}}))
    if canvas.timing.is_running.any():
        traces.append(_legend_entry("running", {"color": "#fff", "line": {"color": "#10151b", "width": 2.5}}))
    due = go.Scatter(
        x=canvas.x(canvas.instance.due),
        y=(canvas.lane - 0.4).tolist(),
        name="due",
        legendgroup="due",
        mode="markers",
        marker={"symbol": "triangle-down", "size": 6, "color": "#10151b"},
        hovertext=[f"{_as_text(name)} is due" for name in canvas.instance.ids],
        hoverinfo="text",
    )
    return [*traces, _due_lines(canvas), due]


def _change_text(canvas: Canvas, change: Change) -> str:
    if change.old_start is None:
        return f"{_as_text(change.id)} is new"
    return f"{_as_text(change.id)} was on team {change.old_team} at {clock_text(canvas.instance, change.old_start)}"


def moved_traces(canvas: Canvas) -> list[Any]:
    """Draw a mark under each job that has another start or team than in the earlier plan, or is new."""
    begun = begun_keys(canvas.result)
    changes = {(one.side, one.id): one for one in canvas.result.changes if (one.side, one.id) not in begun}
    moved = {job: changes[key] for job, key in enumerate(job_keys(canvas.instance)) if key in changes}
    if not moved:
        return []
    jobs = np.array(list(moved))
    texts = [_change_text(canvas, change) for change in moved.values()]
    style = {"width": 0.12, "offset": 0.33, "marker": {"color": "#b3175f"}, "hovertext": texts, "hoverinfo": "text"}
    return [canvas.bars(canvas.schedule.start[jobs], canvas.end[jobs], canvas.lane[jobs], name="moved or new", **style)]
