"""This module says how one column's cells are read as times, by its heading, its workbook and the options."""

import re

from ...._common.advice import advice, option
from ...._common.notices import tell
from ...._common.values import listed
from ..reading import Reading
from ..sheets.cells import EXCEL, HHMM, HHMM_AS_FLOAT
from ..sheets.header import Table
from ..units import is_hhmm, minutes_in_unit, zone_in
from .in_cells import Moment, Numbers, parse_moment

ANY_ZONE = option("timezone", "Europe/Madrid")  # as an example
_WHOLE_FLOAT = re.compile(r"\d{3,4}[.,]0")


def hhmm_form(table: Table, index: int) -> str:
    """Beside the likes of 830.0, as pandas writes a column with gaps, 15.0 is a quarter past midnight."""
    return HHMM_AS_FLOAT if any(_WHOLE_FLOAT.fullmatch(str(value)) for value in table.values(index)) else HHMM


def _numbers_by_heading(text: str) -> Numbers:
    minutes = minutes_in_unit(text)
    return HHMM if is_hhmm(text) else minutes and {60.0: "hours", 1.0: "minutes"}.get(minutes, float(minutes))


class TimeColumn:
    def __init__(self, table: Table, index: int, reading: Reading) -> None:
        text = table.with_unit(index)
        self._decimal = reading.decimal
        self._is_in_utc = zone_in(text) == "utc" and reading.timezone is not None
        self._numbers = _numbers_by_heading(text) or reading.numbers
        if reading.numbers not in (None, self._numbers):
            tell(
                f"{table.sheet.place}: --numbers {reading.numbers} holds for {table.name_of(index)}, and not its unit."
            )
            self._numbers = reading.numbers
        if self._numbers == HHMM:
            self._numbers = hhmm_form(table, index)
        elif self._numbers == EXCEL:
            self._numbers = table.sheet.serials

    def moment(self, value: object) -> Moment:
        moment = parse_moment(value, self._numbers, self._decimal)
        return moment._replace(offset=0) if self._is_in_utc and moment.offset is None else moment


def tell_of_zones(table: Table, indexes: list[int], reading: Reading) -> None:
    """Point out headings whose zones differ, unless --timezone has settled that."""
    zones = {index: zone_in(table.with_unit(index)) for index in indexes}
    unsettled = {None if zone == "utc" and reading.timezone else zone for zone in zones.values()}
    if len(unsettled) > 1:
        named = listed(table.name_of(index) for index, zone in zones.items() if zone)
        cause = f"{table.sheet.place}: not all times are in the zone of {named}, yet they are read on one clock."
        cure = advice(" Dated ones in UTC are converted if you name the dock's, as in", ANY_ZONE)
        tell(cause + (cure if "utc" in unsettled else ""))
