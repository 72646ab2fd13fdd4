"""Each job's cheapest start under the prices, in float64 and over every start time that it may have.

The prices are read as functions of real time, linear within a cell, so the result holds for any prices that are not
negative, whatever grid and bands gave them. A job's priced cost is then piecewise linear in its start, and only its
corners need a look.
"""

from typing import NamedTuple

from ..arrays import Floats, Ints, Records, Singles, record
from ..jit import helper, inline, kernel
from .state import Bands, ExactJob, Frame

BLOCK = 32  # cells that one look at their lowest price can rule out
_MOST_LOOKS = 2000  # at each end of a window: what is left stays for the next time


@record
class Extent:
    """The cells outside which one job's summed link prices are constant."""

    low: int
    high: int


class Tariff(NamedTuple):
    jobs: Records[ExactJob]
    arc_of: Ints
    frame: Records[Frame]
    team_sums: Floats  # for each side, the price of all cells before each cell
    floors: Floats  # for each side and block, the lowest price of a unit of time
    link_sums: Floats  # one job's link prices, summed from each cell on
    extent: Records[Extent]


class Turns(NamedTuple):
    """Of work: each one's crew, and its ends as places in `team_sums`."""

    crew: Ints
    opens: Floats
    closes: Floats


@inline
def _between(values: Floats, offset: int, low: int, high: int, cell: float) -> float:
    cell = min(max(cell, float(low)), float(high))
    whole = int(cell)
    left = values[offset + whole]
    return left + (cell - whole) * (values[offset + min(whole + 1, high)] - left)


@kernel
def add_rents(team_sums: Floats, turns: Turns, rents: Floats) -> None:
    """The price of one team's time in each turn, to its crew's rent."""
    last = len(team_sums) - 1
    for turn in range(len(turns.crew)):
        before = _between(team_sums, 0, 0, last, turns.opens[turn])
        rents[turns.crew[turn]] += max(0.0, _between(team_sums, 0, 0, last, turns.closes[turn]) - before)


@inline
def _sum_team_prices(price: Singles, tariff: Tariff) -> None:
    frame, blocks = tariff.frame[0], len(tariff.floors) // 2
    for side in range(2):
        row = side * (frame.cells + 1)
        for block in range(frame.cells // BLOCK):  # from the last whole block on, time counts as free
            tariff.floors[side * blocks + block] = 1e300
        for cell in range(frame.cells):
            rent = max(float(price[side * frame.cells + cell]), 0.0) * frame.jobs_per_cell
            tariff.team_sums[row + cell + 1] = tariff.team_sums[row + cell] + rent
            block = side * blocks + cell // BLOCK
            tariff.floors[block] = min(tariff.floors[block], rent / frame.cell)


@helper
def _sum_link_prices(bands: Bands, tariff: Tariff, job: ExactJob) -> None:
    sums, low, high = tariff.link_sums, tariff.frame[0].cells, 0
    for entry in range(job.first_arc, job.end_arcs):
        arc = bands.arcs[tariff.arc_of[entry]]
        if arc.count > 0:
            low, high = min(low, arc.first), max(high, arc.first + arc.count)
    low = min(low, high)
    for cell in range(low, high + 1):
        sums[cell] = 0.0
    for entry in range(job.first_arc, job.end_arcs):
        arc = bands.arcs[tariff.arc_of[entry]]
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
def _link_cost(tariff: Tariff, job: ExactJob, cell: float) -> float:
    """An outbound job pays for starting early, and its sources are paid for being ready early."""
    frame, extent = tariff.frame[0], tariff.extent[0]
    if job.side:
        return _between(tariff.link_sums, 0, extent.low, extent.high, cell)
    return -_between(tariff.link_sums, 0, extent.low, extent.high, cell + (job.duration + frame.transfer) / frame.cell)


@inline
def _rent(tariff: Tariff, job: ExactJob, cell: float) -> float:
    """All that the prices add to a start in this cell, which need not be whole."""
    frame = tariff.frame[0]
    row = job.side * (frame.cells + 1)
    closes = _between(tariff.team_sums, row, 0, frame.cells, cell + job.duration / frame.cell)
    return closes - _between(tariff.team_sums, row, 0, frame.cells, cell) + _link_cost(tariff, job, cell)


@helper
def _priced_cost(tariff: Tariff, job: ExactJob, start: int) -> float:
    return _own_cost(job, start) + _rent(tariff, job, start / tariff.frame[0].cell)


@inline
def _least_rent(tariff: Tariff, job: ExactJob, low: int, high: int) -> float:
    """No start from `low` to `high` pays less for its team."""
    length, blocks = BLOCK * tariff.frame[0].cell, len(tariff.floors) // 2
    floor = 0.0 if low < 0 else 1e300
    for block in range(min(max(low, 0) // length, blocks - 1), min((high + job.duration) // length + 1, blocks)):
        floor = min(floor, tariff.floors[job.side * blocks + block])
    return floor * job.duration


@helper
def _scan(tariff: Tariff, job: ExactJob, low: int, high: int, best: float, best_start: int) -> tuple[float, int]:
    """The corners from `low` to `high`: where the job's start, its end or its cargo is on a cell's edge."""
    frame = tariff.frame[0]
    for family in range(3):
        shift = 0 if family == 0 else job.duration + (frame.transfer if family == 2 else 0)
        if family == 0 or (shift % frame.cell != 0 and (family == 1 or frame.transfer != 0)):
            edge, before = -((-low - shift) // frame.cell), shift / frame.cell
            start = edge * frame.cell - shift
            while start <= high:
                cost = _own_cost(job, start) + _rent(tariff, job, edge - before)
                best, best_start = (cost, start) if cost < best else (best, best_start)
                start, edge = start + frame.cell, edge + 1
    return best, best_start


@inline
def _look_outwards(tariff: Tariff, job: ExactJob, way: int, best: float, best_start: int) -> tuple[float, int]:
    """Block by block from the ideal start, while a start could still be cheaper."""
    frame = tariff.frame[0]
    lowest = max(job.earliest, -job.duration - frame.transfer - frame.cell)
    highest = min(job.latest, frame.cells * frame.cell)
    near, rate = min(max(job.ideal, lowest), highest), job.late_rate if way > 0 else job.early_rate
    furthest_link = _link_cost(tariff, job, (job.latest if way > 0 else job.earliest) / frame.cell)
    while lowest <= near <= highest:
        least = _own_cost(job, near) + min(_link_cost(tariff, job, near / frame.cell), furthest_link)
        if least >= best:
            break
        reach = int(min(BLOCK * frame.cell - 1, (best - least) / (rate + 1e-9) + 1))
        low, high = (near, min(near + reach, highest)) if way > 0 else (max(near - reach, lowest), near)
        if least + _least_rent(tariff, job, low, high) < best:
            best, best_start = _scan(tariff, job, low, high, best, best_start)
        near += way * (reach + 1)
    return best, best_start


@kernel
def cheapest_starts(bands: Bands, team_price: Singles, tariff: Tariff, costs: Floats, starts: Ints) -> float:
    """Fills in the tariff, and each job's least priced cost and where. A good guess in `starts` shortens the search.

    Returns the sum of the links' prices.
    """
    _sum_team_prices(team_price, tariff)
    link_prices = 0.0
    for index in range(len(costs)):
        job = tariff.jobs[index]
        _sum_link_prices(bands, tariff, job)
        best, best_start = 1e300, 0
        for corner in (starts[index], job.ideal, job.earliest, job.latest):
            start = min(max(corner, job.earliest), job.latest)
            cost = _priced_cost(tariff, job, start)
            if cost < best:
                best, best_start = cost, start
        for way in (-1, 1):
            best, best_start = _look_outwards(tariff, job, way, best, best_start)
        costs[index], starts[index] = best, best_start
        link_prices += tariff.link_sums[tariff.extent[0].low]
    return link_prices / 2


@kernel
def price_starts(bands: Bands, tariff: Tariff, owners: Ints, starts: Ints, costs: Floats) -> None:
    """The priced cost of each job in `owners` (ascending) at the start beside it."""
    for index in range(len(owners)):
        if index == 0 or owners[index] != owners[index - 1]:
            _sum_link_prices(bands, tariff, tariff.jobs[owners[index]])
        costs[index] = _priced_cost(tariff, tariff.jobs[owners[index]], starts[index])


@kernel
def trim_windows(bands: Bands, tariff: Tariff, most: Floats, unit: int, first: Ints, last: Ints) -> None:
    """Move each window's ends inwards, a time unit at a time, past starts whose priced cost is above `most`."""
    for index in range(len(most)):
        job, looks = tariff.jobs[index], 0
        _sum_link_prices(bands, tariff, job)
        while (
            first[index] < last[index] and looks < _MOST_LOOKS and _priced_cost(tariff, job, last[index]) > most[index]
        ):
            last[index], looks = last[index] - unit, looks + 1
        while (
            first[index] < last[index]
            and looks < 2 * _MOST_LOOKS
            and _priced_cost(tariff, job, first[index]) > most[index]
        ):
            first[index], looks = first[index] + unit, looks + 1
