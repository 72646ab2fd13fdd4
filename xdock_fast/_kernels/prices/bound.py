"""Each job's cheapest start under the prices, in float64 and over every start time that it may have.

The prices are read as functions of real time, linear within a cell, so the result holds for any prices that are not
negative, whatever grid and bands gave them. A job's priced cost is then piecewise linear in its start, and only its
corners need a look.
"""

from typing import NamedTuple

from ..arrays import Floats, Ints, Records, record
from ..jit import helper, inline, kernel
from .state import Bands, ExactJob, Frame


@record
class Extent:
    """The cells outside which one job's summed link prices are constant."""

    low: int
    high: int


class Tariff(NamedTuple):
    jobs: Records[ExactJob]
    frame: Records[Frame]
    team_sums: Floats  # for each side, the price of all cells before each cell
    link_sums: Floats  # one job's scratch
    extent: Records[Extent]


@inline
def _between(values: Floats, offset: int, low: int, high: int, cell: float) -> float:
    cell = min(max(cell, float(low)), float(high))
    whole = int(cell)
    left = values[offset + whole]
    return left + (cell - whole) * (values[offset + min(whole + 1, high)] - left)


@helper
def _sum_link_prices(bands: Bands, tariff: Tariff, job: int) -> None:
    span, sums, low, high = bands.spans[job], tariff.link_sums, tariff.frame[0].cells, 0
    for entry in range(span.first_arc, span.end_arcs):
        arc = bands.arcs[bands.arc_of[entry]]
        if arc.count > 0:
            low, high = min(low, arc.first), max(high, arc.first + arc.count)
    low = min(low, high)
    for cell in range(low, high + 1):
        sums[cell] = 0.0
    for entry in range(span.first_arc, span.end_arcs):
        arc = bands.arcs[bands.arc_of[entry]]
        for cell in range(arc.count):
            sums[arc.first + cell] += max(bands.link_price[arc.offset + cell], 0.0)
    for cell in range(high - 1, low - 1, -1):
        sums[cell] += sums[cell + 1]
    tariff.extent[0].low, tariff.extent[0].high = low, high


@inline
def _own_cost(job: ExactJob, start: int) -> float:
    lateness = start - job.ideal
    return float((job.late_rate if lateness > 0 else -job.early_rate) * lateness)


@inline
def _link_cost(tariff: Tariff, job: ExactJob, start: int) -> float:
    """An outbound job pays for starting early, and its sources are paid for being ready early."""
    frame, extent = tariff.frame[0], tariff.extent[0]
    time = start if job.side else start + job.duration + frame.transfer
    total = _between(tariff.link_sums, 0, extent.low, extent.high, time / frame.cell)
    return total if job.side else -total


@inline
def _team_cost(tariff: Tariff, job: ExactJob, start: int) -> float:
    frame = tariff.frame[0]
    row = job.side * (frame.cells + 1)
    closes = _between(tariff.team_sums, row, 0, frame.cells, (start + job.duration) / frame.cell)
    return closes - _between(tariff.team_sums, row, 0, frame.cells, start / frame.cell)


@helper
def _priced_cost(tariff: Tariff, job: ExactJob, start: int) -> float:
    return _own_cost(job, start) + _link_cost(tariff, job, start) + _team_cost(tariff, job, start)


@helper
def _scan(tariff: Tariff, job: ExactJob, shift: int, way: int, best: float, best_start: int) -> tuple[float, int]:
    """Look outwards from the ideal start, at starts `shift` before a cell's edge, while one could still be cheaper."""
    frame = tariff.frame[0]
    low = max(job.earliest, -job.duration - frame.transfer - frame.cell)
    high = min(job.latest, frame.cells * frame.cell)
    middle = min(max(job.ideal, low), high)
    start = (middle + shift) // frame.cell * frame.cell - shift + (frame.cell if way > 0 else 0)
    far_link_cost = _link_cost(tariff, job, job.latest if way > 0 else job.earliest)
    while low <= start <= high:
        own, link = _own_cost(job, start), _link_cost(tariff, job, start)
        if own + min(link, far_link_cost) >= best:
            break
        cost = own + link + _team_cost(tariff, job, start)
        if cost < best:
            best, best_start = cost, start
        start += way * frame.cell
    return best, best_start


@kernel
def cheapest_starts(bands: Bands, tariff: Tariff, costs: Floats, starts: Ints) -> None:
    """Each job's least priced cost, and where. A good guess in `starts` shortens the search."""
    frame = tariff.frame[0]
    for index in range(len(costs)):
        job = tariff.jobs[index]
        _sum_link_prices(bands, tariff, index)
        best, best_start = 1e300, 0
        for corner in (starts[index], job.ideal, job.earliest, job.latest):
            start = min(max(corner, job.earliest), job.latest)
            cost = _priced_cost(tariff, job, start)
            if cost < best:
                best, best_start = cost, start
        for family in range(3):
            shift = 0 if family == 0 else job.duration + (frame.transfer if family == 2 else 0)
            if family == 0 or (shift % frame.cell != 0 and (family == 1 or frame.transfer != 0)):
                for way in (-1, 1):
                    best, best_start = _scan(tariff, job, shift, way, best, best_start)
        costs[index], starts[index] = best, best_start


@kernel
def price_starts(bands: Bands, tariff: Tariff, owners: Ints, starts: Ints, costs: Floats) -> None:
    """The priced cost of each job in `owners` (ascending) at the start beside it."""
    for index in range(len(owners)):
        if index == 0 or owners[index] != owners[index - 1]:
            _sum_link_prices(bands, tariff, owners[index])
        costs[index] = _priced_cost(tariff, tariff.jobs[owners[index]], starts[index])
