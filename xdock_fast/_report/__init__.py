"""This package makes the Gantt page and the floor's sheets. Plotly and Jinja2 load only when one is asked for."""

from typing import Any

from .._common.extras import needing
from .._common.values import InputError
from .._files.disk import PathLike, check_writable, write_bytes
from .._model.instance import Instance
from .._model.result import Result

MAX_CHART_JOBS = 20_000
SHEETS = "a set of sheets"


def _instance_of(result: Result) -> Instance:
    if not isinstance(result, Result):
        cure = "solve(instance, from_plan=schedule, iterations=0) makes one of a schedule"
        raise InputError(f"a page is made from a Result, not a {type(result).__name__}; {cure}")
    return result.instance


def _check_size(instance: Instance, what: str) -> None:
    if len(instance) > MAX_CHART_JOBS:
        raise InputError(
            f"{what} holds at most {MAX_CHART_JOBS:,} jobs, not {len(instance):,}; write a work list instead"
        )
    with needing("report", what):
        import jinja2  # noqa: F401
        import plotly  # noqa: F401


def check_report_path(path: PathLike, instance: Instance, what: str = "a chart") -> None:
    """Raise now what writing the page would raise later."""
    if not str(path).lower().endswith((".html", ".htm")):
        raise InputError(f"{path}: a report is written as .html")
    _check_size(instance, what)
    check_writable(path)


def gantt(result: Result) -> Any:
    """Draw a plan: a lane for each team, over the teams in use.

    Args:
        result: from `solve`.

    Returns:
        A Plotly figure.

    Raises:
        InputError: for more than 20,000 jobs, or if the extra `report` is not installed.
    """
    _check_size(_instance_of(result), "a chart")
    from .chart.figure import figure

    return figure(result)


def write_report(result: Result, path: PathLike) -> None:
    """Write one HTML page that needs no network, with the Gantt chart, the late trucks and the notices.

    Args:
        result: from `solve`.
        path: a .html file.

    Raises:
        InputError: for a path that cannot be written, or as `gantt` does.
    """
    check_report_path(path, _instance_of(result))
    from .page import page

    write_bytes(path, page(result).encode(errors="replace"))


def write_sheets(result: Result, path: PathLike) -> None:
    """Write the work for the floor as one HTML file, which prints a page for each shift and team.

    Args:
        result: from `solve`.
        path: a .html file.

    Raises:
        InputError: as `write_report` does.
    """
    check_report_path(path, _instance_of(result), SHEETS)
    from .sheets import sheets_page

    write_bytes(path, sheets_page(result).encode(errors="replace"))
