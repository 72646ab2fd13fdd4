"""This module says whether a table's dates have the day, the month or the year first."""

import re
from collections.abc import Sequence

from ...._common.advice import advice, option, prefixed
from ...._common.values import shown
from ..reading import DATE_ORDERS, Cell, Findings
from .in_cells import Days

_YEAR = 300  # days by which a year of two digits must shorten the table, to be taken as coming first
_IN_A_ROW = 14  # days: a table no longer than this in one order,
_MONTHS_APART = 27  # and at least this long in the other, leaves no doubt about the plan


def _report_misfits(dates: Sequence[tuple[Days, Cell]], orders: list[str], findings: Findings) -> None:
    fitting = {order: sum(getattr(days, order) is not None for days, _ in dates) for order in orders}
    order = max(orders, key=fitting.__getitem__)
    fits_all = [other for other in DATE_ORDERS if all(getattr(days, other) for days, _ in dates)]
    for days, cell in dates:
        if getattr(days, order) is None:
            cause = f"{shown(cell.value)} is not a date in the table's --date-order, {order}"
            findings.fault(cell, advice(f"{cause}; give", option("date-order", fits_all[0])) if fits_all else cause)


def date_order(dates: Sequence[tuple[Days, Cell]], given: str | None, findings: Findings) -> str | None:
    """Return the order of these dates, of which there is at least one, or None if they do not all fit one order."""
    distinct = dict(reversed(dates))
    orders = [given] if given else list(DATE_ORDERS)
    spans = {}
    for order in orders:
        if all(ordinals := [getattr(days, order) for days in distinct]):
            spans[order] = max(ordinals) - min(ordinals)
    if not spans:
        _report_misfits(dates, orders, findings)
        return None
    if "ymd" in spans and len(spans) > 1:
        if spans["ymd"] + _YEAR < min(span for order, span in spans.items() if order != "ymd"):
            findings.notice(
                dates[0][1], advice("is read with the year first; to confirm that, give", option("date-order", "ymd"))
            )
            return "ymd"
        del spans["ymd"]
    doubtful = [cell for days, cell in distinct.items() if days.dmy != days.mdy]
    if len(spans) == 1 or not doubtful:
        return next(iter(spans))
    cell = min(doubtful, key=lambda cell: cell.row)
    looks_american = bool(re.search(r"\d ?[AP]M", str(cell.value)))
    order = min(spans, key=lambda order: (spans[order], (order == "mdy") != looks_american))
    is_clear = spans[order] <= _IN_A_ROW and max(spans.values()) >= _MONTHS_APART
    cure = advice("--date-order takes dmy or mdy, as in", option("date-order", order))
    if len(distinct) > 1 and not is_clear:
        findings.fault(cell, prefixed(f"{shown(cell.value)} could have the day or the month first; ", cure))
    else:
        findings.notice(cell, f"is read with the {'day' if order == 'dmy' else 'month'} first; {cure}")
    return order
