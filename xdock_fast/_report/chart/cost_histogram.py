"""This module charts what the simulated days cost."""

import numpy as np
import plotly.graph_objects as go

from ..._model.spread import Simulation


def cost_histogram(found: Simulation) -> go.Figure:
    """Chart how often a day costs how much, with the plan and with none."""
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
