"""This module fills the page's template."""

import json

from plotly.offline import get_plotlyjs

from .._model.instance import notes_of
from .._model.result import Result
from .as_read import columns_as_read, day_as_read
from .chart.cost_histogram import cost_histogram
from .chart.figure import figure
from .late_trucks import late_trucks
from .live_day import calls, change_counts, change_rows, standing
from .template import filled
from .wording import (
    SHIFT_OPTIONS,
    SHIFT_OPTIONS_NOTE,
    gap_in_words,
    risky_trucks,
    shift_option_rows,
    shift_rows,
    spreads_shown,
    warnings_about,
)


def page(result: Result) -> str:
    return filled(
        "page.html",
        result=result,
        as_read=list(day_as_read(result.instance)),
        columns=list(columns_as_read(result.instance)),
        notices=notes_of(result.instance).notices,
        standing=standing(result),
        changes=change_rows(result),
        change_counts=change_counts(result),
        shown=spreads_shown(result),
        warnings=list(warnings_about(result.instance, result.schedule)),
        gap=gap_in_words(result),
        shifts=shift_rows(result),
        calls=calls(result),
        shift_options=shift_option_rows(result),
        shift_option_headings=SHIFT_OPTIONS,
        shift_options_note=SHIFT_OPTIONS_NOTE,
        risky=risky_trucks(result),
        cost_histogram=result.simulation and json.loads(cost_histogram(result.simulation).to_json()),
        late=late_trucks(result),
        figure=json.loads(figure(result).to_json()),
        plotly=get_plotlyjs(),
    )
