"""The Gantt chart, over the count of teams in use."""

import html
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import numpy as np
import plotly.graph_objects as go

from .._model.clock import MINUTE, UNDATED, clock_text, moment_of, origin_of, without_date
from .._model.hours import on_duty
from .._model.instance import side_of, side_slices, sources_of
from .._model.jobs import SIDES
from .._model.past.earlier import job_keys
from .._model.past.known import timing_of
from .._model.schedule import Result
from .._model.spread import Simulation
from .._model.values import Ints, listed, printable
from .hours_off import duty_steps, holds_for
from .live_day import begun_keys

# Blue and orange stay apart for colour-blind readers, and late bars are hatched as well.
_STYLES = {"early": ("#8ec1e8", ""), "on time": ("#d3d7dc", ""), "late": ("#f2a12e", "/")}
_SIDE_COLOURS = {"inbound": "#0b5394", "outbound": "#7a4a9e"}
_HOURS_OFF = {
    "off duty": {"color": "#aeb5bd", "opacity": 0.45, "line": {"width": 0}},
    "break": {"color": "#f4f4f4", "pattern": {"shape": "x", "fgcolor": "#9aa1a9", "size": 5}, "line": {"width": 0}},
}
_JOBS_IN_VIEW = 500  # a longer plan opens zoomed in on its start
_MOST_LABELS = 1000


def _as_text(text: str) -> str:
    """Plotly reads some HTML in its labels."""
    return html.escape(printable(text), quote=False)


def _legend_entry(name: str, marker: dict[str, Any]) -> go.Scatter:
    """A trace's own would look like its first bar, which may be done or running."""
    marker = {"symbol": "square", "size": 13, **marker}
    return go.Scatter(x=[None], y=[None], name=name, legendgroup=name, mode="markers", marker=marker)


def is_long(result: Result) -> bool:
    return len(result.instance) > 2 * _JOBS_IN_VIEW


class _Chart:
    def __init__(self, result: Result) -> None:
        self.result, self.instance, self.schedule = result, result.instance, result.schedule
        self.timing = timing_of(self.instance, self.schedule)
        self.end = self.timing.end
        self.origin = origin_of(self.instance)
        if self.origin and max(self.end.max(initial=0), np.abs(self.instance.due).max(initial=0)) > 5e8:
            self.origin = None  # past the calendar
        self.teams = {side: np.unique(self.schedule.team[jobs]) for side, jobs in side_slices(self.instance).items()}
        self.lanes = [(side, team) for side, teams in self.teams.items() for team in teams.tolist()]
        place = {lane: index for index, lane in enumerate(self.lanes)}
        self.lane = np.array(
            [place[side_of(self.instance, job), team] for job, team in enumerate(self.schedule.team.tolist())],
            dtype=int,
        )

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

    def details(self, job: int) -> str:
        instance, lateness = self.instance, int(self.end[job] - self.instance.due[job])
        rate = instance.tardiness_costs[job] if lateness > 0 else instance.earliness_costs[job]
        start = clock_text(instance, self.schedule.start[job])
        end, due, arrival = (
            without_date(clock_text(instance, times[job]), start)
            for times in (self.end, instance.due, self.timing.arrival)
        )
        how = (
            f"{abs(lateness)}{' min' if self.origin else ''} {'late' if lateness > 0 else 'early'}"
            if lateness
            else "on time"
        )
        lines = [
            f"<b>{_as_text(instance.ids[job])}</b>: {side_of(instance, job)} team {self.schedule.team[job]}",
            f"{start} to {end}",
            f"due {due}: {how}, cost {abs(lateness) * int(rate):,}",
        ]
        if self.timing.has_begun[job]:
            lines.append("running" if self.timing.is_running[job] else "done")
        if self.timing.arrival[job]:
            lines.append(f"arrival {arrival}")
        if self.result.simulation and self.schedule.rank is not None and self.schedule.not_before is not None:
            lines.append(
                f"order {self.schedule.rank[job]}, not before {clock_text(instance, self.schedule.not_before[job])}"
            )
            lines.append(f"late on {self.result.simulation.late_chances[job]:.0%} of days")
        if sources := sources_of(instance, job):
            lines.append("sources: " + _as_text(listed(instance.ids[source] for source in sources)))
        return "<br>".join(lines)

    def job_traces(self) -> list[Any]:
        traces, sign = [], np.sign(self.end - self.instance.due)
        for value, (name, (colour, hatching)) in zip((-1, 0, 1), _STYLES.items(), strict=True):
            jobs = np.flatnonzero(sign == value)
            outline = {"color": "#10151b", "width": np.where(self.timing.is_running[jobs], 2.5, 0.5).tolist()}
            marker = {"color": colour, "line": outline, "opacity": np.where(self.timing.is_done[jobs], 0.4, 1).tolist()}
            labels = [_as_text(self.instance.ids[job]) for job in jobs] if len(self.instance) <= _MOST_LABELS else None
            traces.append(
                self.bars(
                    *(column[jobs] for column in (self.schedule.start, self.end, self.lane)),
                    name=name,
                    showlegend=False,
                    legendgroup=name,
                    width=0.66,
                    marker={**marker, "pattern": {"shape": hatching, "fillmode": "overlay", "fgopacity": 0.3}},
                    text=labels,
                    textposition="inside",
                    insidetextanchor="middle",
                    textangle=0,
                    textfont={"color": "#10151b"},
                    hovertext=[self.details(job) for job in jobs.tolist()],
                    hoverinfo="text",
                )
            )
            if len(jobs):
                traces.append(_legend_entry(name, {"color": colour, "line": {"color": "#10151b", "width": 0.5}}))
        if self.timing.is_done.any():
            traces.append(
                _legend_entry("done (faded)", {"color": "#edeff1", "line": {"color": "#9aa1a9", "width": 0.5}})
            )
        if self.timing.is_running.any():
            traces.append(_legend_entry("running", {"color": "#fff", "line": {"color": "#10151b", "width": 2.5}}))
        due = go.Scatter(
            x=self.x(self.instance.due),
            y=(self.lane - 0.4).tolist(),
            name="due",
            legendgroup="due",
            mode="markers",
            marker={"symbol": "triangle-down", "size": 6, "color": "#10151b"},
            hovertext=[f"{_as_text(name)} is due" for name in self.instance.ids],
            hoverinfo="text",
        )
        return [*traces, self.due_lines(), due]

    def due_lines(self) -> go.Scatter:
        """From the top of each bar's end to its due mark."""
        jobs = np.flatnonzero(self.end != self.instance.due)
        ends, dues, lanes = self.x(self.end[jobs]), self.x(self.instance.due[jobs]), self.lane[jobs].tolist()
        x = [point for end, due in zip(ends, dues, strict=True) for point in (end, due, None)]
        y = [point for lane in lanes for point in (lane - 0.18, lane - 0.42, None)]
        line = {"color": "#10151b", "width": 0.8}
        return go.Scatter(
            x=x, y=y, name="due", legendgroup="due", showlegend=False, mode="lines", line=line, hoverinfo="skip"
        )

    def _lanes_without_teams(self, side: str, opens: int, closes: int) -> Iterator[tuple[str, int, int, int]]:
        """A shift's team has no lane of its own. So the highest lanes that have no work then are shown as away."""
        jobs = side_slices(self.instance)[side]
        lanes = [lane for lane, (its_side, _) in enumerate(self.lanes) if its_side == side]
        for step in duty_steps(self.instance, self.schedule, side, opens, closes):
            is_at_work = (self.schedule.start[jobs] < step.end) & (self.end[jobs] > step.start)
            busy = set(self.lane[jobs][is_at_work].tolist()) if step.on_duty else set()
            away = [lane for lane in reversed(lanes) if lane not in busy][: max(0, len(lanes) - step.on_duty)]
            for place, lane in enumerate(reversed(away)):
                yield "break" if place < step.resting else "off duty", step.start, step.end, lane

    def hours_off_traces(self, opens: int, closes: int) -> list[Any]:
        stretches: dict[str, list[tuple[int, int, int]]] = {name: [] for name in _HOURS_OFF}
        for side in SIDES:
            for name, start, end, lane in self._lanes_without_teams(side, opens, closes):
                stretches[name].append((start, end, lane))
        stretches["break"] += [
            (max(pause.start, opens), min(pause.end, closes), lane)
            for pause in self.instance.breaks
            if pause.start < closes and pause.end > opens
            for lane, (side, team) in enumerate(self.lanes)
            if holds_for(pause, side, team)
        ]
        return [
            self.bars(*np.array(found).T, name=name, width=1, marker=_HOURS_OFF[name], hoverinfo="name")
            for name, found in stretches.items()
            if found
        ]

    def moved_traces(self) -> list[Any]:
        """A mark under each job that has another start or team than in the earlier plan, or is new."""
        begun = begun_keys(self.result)
        changes = {(one.side, one.id): one for one in self.result.changes if (one.side, one.id) not in begun}
        moved = {job: changes[key] for job, key in enumerate(job_keys(self.instance)) if key in changes}
        if not moved:
            return []
        jobs = np.array(list(moved))
        texts = [
            f"{_as_text(one.id)} "
            + (
                "is new"
                if one.old_start is None
                else f"was on team {one.old_team} at {clock_text(self.instance, one.old_start)}"
            )
            for one in moved.values()
        ]
        style = {"width": 0.12, "offset": 0.33, "marker": {"color": "#b3175f"}, "hovertext": texts, "hoverinfo": "text"}
        return [self.bars(self.schedule.start[jobs], self.end[jobs], self.lane[jobs], name="moved or new", **style)]

    def use_traces(self) -> list[Any]:
        traces = []
        for (side, jobs), dash in zip(side_slices(self.instance).items(), ("solid", "dot"), strict=True):
            starts, ends = np.sort(self.schedule.start[jobs]), np.sort(self.end[jobs])
            times = np.unique(np.concatenate([starts, ends]))
            busy = np.searchsorted(starts, times, "right") - np.searchsorted(ends, times, "right")
            line = {"shape": "hv", "color": _SIDE_COLOURS[side], "dash": dash, "width": 1.5}
            traces.append(
                go.Scatter(
                    x=self.x(times), y=busy.tolist(), name=f"{side} teams in use", mode="lines", line=line, yaxis="y2"
                )
            )
        return traces

    def duty_traces(self, opens: int, closes: int) -> list[Any]:
        traces = []
        for side, counts in zip(_SIDE_COLOURS, zip(*self.schedule.shifts, strict=True), strict=False):
            steps = np.array([(opens, 0), *on_duty(self.instance.shifts, counts)])
            times, teams = np.append(steps[:, 0].clip(opens, closes), closes), np.append(steps[:, 1], steps[-1, 1])
            style = {"line": {"shape": "hv", "color": _SIDE_COLOURS[side], "width": 5}, "opacity": 0.25}
            traces.append(
                go.Scatter(
                    x=self.x(times), y=teams.tolist(), name=f"{side} teams on duty", mode="lines", yaxis="y2", **style
                )
            )
        return traces

    def _first_view(self, opens: int) -> tuple[int, int]:
        """The first jobs, or in a re-plan those around the present time."""
        ends = np.sort(self.end)
        first = int(
            np.clip(np.searchsorted(ends, self.result.now or 0) - _JOBS_IN_VIEW // 4, 0, len(ends) - _JOBS_IN_VIEW - 1)
        )
        return int(ends[first]) if first else opens, int(ends[first + _JOBS_IN_VIEW])

    def layout(self, opens: int, closes: int) -> dict[str, Any]:
        gantt_height = max(120, min(len(self.lanes) * (34 if len(self.lanes) < 12 else 22), 4000))
        height = gantt_height + 240
        is_undated = self.origin is not None and self.origin.date() == UNDATED
        if is_long(self.result):
            opens, closes = self._first_view(opens)
        return {
            "template": "plotly_white",
            "height": height,
            "barmode": "overlay",
            "hovermode": "closest",
            "uniformtext": {"minsize": 8, "mode": "hide"},
            "margin": {"l": 90, "r": 20, "t": 50, "b": 40},
            "legend": {"orientation": "h", "y": 1 + 24 / height, "yanchor": "bottom", "tracegroupgap": 0},
            "xaxis": {
                "type": "date" if self.origin else "linear",
                "range": self.x([opens, closes]),
                "anchor": "y2",
                "showgrid": True,
                **({"tickformat": "%H:%M", "hoverformat": "%H:%M"} if is_undated else {}),
            },
            "yaxis": {
                "domain": [1 - gantt_height / (height - 90), 1],
                "tickvals": list(range(len(self.lanes))),
                "ticktext": [f"{side} {team}" for side, team in self.lanes],
                "range": [len(self.lanes) - 0.4, -0.7],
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
    chart = _Chart(result)
    opens, closes = (int(chart.schedule.start.min()), int(chart.end.max())) if len(chart.end) else (0, 1)
    if result.now is not None:
        opens, closes = min(opens, result.now), max(closes, result.now)
    wanted_starts = np.maximum(chart.instance.due - chart.instance.duration, chart.timing.arrival)
    opens = int(wanted_starts.min(initial=opens, where=wanted_starts > 0))  # so that a wait for the first shift shows
    margin = max(1, int(chart.instance.duration.sum()) // (2 * len(chart.end) + 1))
    opens, closes = opens - margin, closes + margin
    drawn = go.Figure(
        [
            *chart.hours_off_traces(opens, closes),
            *chart.job_traces(),
            *chart.moved_traces(),
            *chart.duty_traces(opens, closes),
            *chart.use_traces(),
        ],
        chart.layout(opens, closes),
    )
    if result.now is not None:
        (now,) = chart.x([result.now])
        line = {"color": "#b3175f", "width": 2}
        drawn.add_shape(type="line", x0=now, x1=now, y0=0, y1=1, yref="paper", line=line, name="now")
        text = clock_text(chart.instance, result.now)
        label = {"text": f"<b>now {without_date(text, text)}</b>", "font": {"color": "#fff"}, "bgcolor": "#b3175f"}
        drawn.add_annotation(x=now, y=1, yref="paper", yanchor="bottom", showarrow=False, **label)
    return drawn


def cost_spread(found: Simulation) -> go.Figure:
    """How often a day costs how much, with the plan and with none."""
    both = np.concatenate([found.costs, found.no_plan_costs])
    edges = np.histogram_bin_edges(both, 50, (both.min(), np.quantile(both, 0.995) + 1))
    traces = [
        go.Bar(
            x=(edges[1:] + edges[:-1]) / 2,
            y=100 * np.histogram(costs, edges)[0] / len(costs),
            name=name,
            marker={"color": colour},
            opacity=0.75,
        )
        for name, costs, colour in (("no plan", found.no_plan_costs, "#9aa1a9"), ("this plan", found.costs, "#0b5394"))
    ]
    axes = {"xaxis": {"title": "a day's cost", "rangemode": "tozero"}, "yaxis": {"title": "% of days"}}
    margin = {"l": 90, "r": 20, "t": 10, "b": 50}
    return go.Figure(
        traces, {"template": "plotly_white", "height": 240, "barmode": "overlay", "bargap": 0, "margin": margin, **axes}
    )
