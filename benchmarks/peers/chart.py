"""Cost against time: a panel for each day, with each solver's median and range over the seeds."""

import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from .results import Day, Results

_COLUMNS = 4
_FIRST_SECONDS = 0.003  # about when a small day has its first plan
_POINTS = 400  # along the time axis: more than it has pixels
_LINEAR_UP_TO = 1  # percent; above it the scale is logarithmic
# Colours that the colour-blind can tell apart, and a line style for print.
_STYLES = {
    "auto": ("#0072b2", "-"),
    "rgts": ("#009e73", "-."),
    "Timefold": ("#d55e00", "--"),
    "CP-SAT": ("#cc79a7", (0, (5, 1, 1, 1, 1, 1))),
    "Thesis MILP": ("#444444", ":"),
    "PyJobShop": ("#e69f00", (0, (8, 2))),
}


def _draw_day(axes: Axes, day: Day, limit: float) -> None:
    times = np.geomspace(_FIRST_SECONDS, limit, _POINTS)
    for solver, runs in day.traces.items():
        if runs:
            colour, style = _STYLES[solver]
            above = 100 * np.array([[day.above_best(run.cost_by(time)) for time in times] for run in runs])
            label = f"xdock-fast, {solver}" if solver in ("auto", "rgts") else solver
            axes.plot(times, np.median(above, axis=0), color=colour, linestyle=style, linewidth=2, label=label)
            axes.fill_between(times, above.min(axis=0), above.max(axis=0), color=colour, alpha=0.2, linewidth=0)
    axes.set_yscale("symlog", linthresh=_LINEAR_UP_TO, linscale=0.5)
    axes.set(title=day.name, xscale="log", xlim=(_FIRST_SECONDS, limit))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds:g} s"))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{share:,g}%"))
    axes.grid(alpha=0.3)


def draw(results: Results, path: Path) -> None:
    columns = min(_COLUMNS, len(results.days))
    rows = math.ceil(len(results.days) / columns)
    figure = Figure(figsize=(max(8, 2.8 * columns), 0.4 + 2.1 * rows), layout="constrained")
    for number, day in enumerate(results.days, 1):
        axes = figure.add_subplot(rows, columns, number, sharey=figure.axes[0] if figure.axes else None)
        _draw_day(axes, day, results.limit)
        axes.tick_params(labelleft=(number - 1) % columns == 0)
    lowest = min(axes.dataLim.ymin for axes in figure.axes)  # below 0 where a run beats the stored plan
    figure.axes[0].set_ylim(bottom=min(0, lowest) - _LINEAR_UP_TO / 5)
    figure.supylabel("above the best known cost", fontsize="medium")
    lines = {line.get_label(): line for axes in figure.axes for line in axes.lines}
    figure.legend(handles=list(lines.values()), loc="outside upper center", ncols=len(lines), frameon=False)
    figure.savefig(path, dpi=110)
