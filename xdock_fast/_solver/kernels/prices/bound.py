"""The Lagrangian subproblem is each job's cheapest start under the prices, in float64 and over all its starts.

The prices are read as functions of time, linear within a cell, so the result holds for any prices that are not
negative, whatever grid and bands gave them. A job's priced cost is then piecewise linear in its start, and only its
corners need a look, with the steps that the crossings' tolls add. `Prices` says what that proves, and allows for
rounding.
"""

from typing import NamedTuple

from ..arrays import Floats, Ints, Singles, Structs, struct
from ..cost import early_cost, job_cost
from ..duty import first_crossing
from ..infinity import INFINITE
from ..jit import helper, inline, kernel
from .state import Bands, Frame, RealJob, Skip

BLOCK = 32  # cells that one look at their lowest price can rule out
_LEAST_RATE = 1e-9  # to divide by
_LOOKS_A_BLOCK = 4  # what ruling a block out counts as, beside a look at one start
_MOST_LOOKS = 2000  # at each end of a window: what is left stays for the next time


@struct
class Extent:
    """It holds the cells outside which one job's summed link prices are constant, and a count of work."""

    low: int
    high: int
    looks: int  # at starts, by all jobs so far


@struct
class PricedCrossing:
    """It is a crossing in open time. A closed one costs more than any plan."""

    before: int
    after: int
    least_after: int
    price: float


class PriceTables(NamedTuple):
    jobs: Structs[RealJob]
    link_of: Ints
    frame: Structs[Frame]
    team_sums: Floats  # for each side, the price of all cells before each cell
    floors: Floats  # for each side and block, the lowest price of a unit of time
    link_sums: Floats  # one job's link prices, summed from each cell on
    extent: Structs[Extent]
    crossings: tuple[Structs[PricedCrossing], Structs[PricedCrossing]]
    skips: Structs[Skip]


class Stints(NamedTuple):
    """It holds each one's crew, and its ends as places in `team_sums`."""

    crew: Ints
    opens: Floats
    closes: Floats


@inline
def _between(values: Floats, offset: int, low: int, high: int, cell: float) -> float:
    """Return the value at a cell that need not be whole, by linear interpolation.

    It is constant outside `low` to `high`.
    """
    cell = min(max(cell, float(low)), float(high))
    whole = int(cell)
    left = values[offset + whole]
    right = values[offset + min(whole + 1, high)]
    return left + (cell - whole) * (right - left)


@kernel
def add_rents(team_sums: Floats, stints: Stints, rents: Floats) -> None:
    """Add the price of one team's time in each stint to its crew's rent."""
    last = len(team_sums) - 1
    for stint in range(len(stints.crew)):
        before = _between(team_sums, 0, 0, last, stints.opens[stint])
        rents[stints.crew[stint]] += max(0.0, _between(team_sums, 0, 0, last, stints.closes[stint]) - before)


@inline
def _sum_team_prices(price: Singles, tables: PriceTables) -> None:
    frame = tables.frame[0]
    blocks = len(tables.floors) // 2
    for side in range(2):
        row = side * (frame.cells + 1)
        for block in range(frame.cells // BLOCK):  # from the last whole block on, time counts as free
            tables.floors[side * blocks + block] = INFINITE
        for cell in range(frame.cells):
            rent = max(float(price[side * frame.cells + cell]), 0.0) * frame.jobs_per_cell
            tables.team_sums[row + cell + 1] = tables.team_sums[row + cell] + rent
            block = side * blocks + cell // BLOCK
            tables.floors[block] = min(tables.floors[block], rent / frame.cell)


@helper
def _sum_link_prices(bands: Bands, tables: PriceTables, job: RealJob) -> None:
    sums = tables.link_sums
    low = tables.frame[0].cells
    high = 0
    for entry in range(job.first_link, job.end_links):
        link = bands.links[tables.link_of[entry]]
        if link.count > 0:
            low, high = min(low, link.first), max(high, link.first + link.count)
    low = min(low, high)
    for cell in range(low, high + 1):
        sums[cell] = 0.0
    for entry in range(job.first_link, job.end_links):
        link = bands.links[tables.link_of[entry]]
        for cell in range(link.count):
            sums[link.first + cell] += max(bands.link_price[link.offset + cell], 0.0)
    for cell in range(high - 1, low - 1, -1):
        sums[cell] += sums[cell + 1]
    tables.extent[0].low, tables.extent[0].high = low, high


@inline
def _real_time(tables: PriceTables, start: int) -> int:
    passed = first_crossing(tables.skips, start)
    return start + (tables.skips[passed - 1].total if passed else 0)


@inline
def _own_cost(tables: PriceTables, job: RealJob, start: int) -> float:
    return float(job_cost(job, _real_time(tables, start)))


@inline
def _link_cost(tables: PriceTables, job: RealJob, cell: float) -> float:
    """An outbound job pays for starting early, and its sources are paid for being ready early."""
    frame = tables.frame[0]
    extent = tables.extent[0]
    if job.side:
        return _between(tables.link_sums, 0, extent.low, extent.high, cell)
    cargo_ready = cell + (job.duration + frame.transfer) / frame.cell
    return -_between(tables.link_sums, 0, extent.low, extent.high, cargo_ready)


@inline
def _charge(tables: PriceTables, job: RealJob, cell: float) -> float:
    """Return all that the prices add to a start in this cell, which need not be whole."""
    frame = tables.frame[0]
    row = job.side * (frame.cells + 1)
    until_start = _between(tables.team_sums, row, 0, frame.cells, cell)
    until_end = _between(tables.team_sums, row, 0, frame.cells, cell + job.duration / frame.cell)
    return until_end - until_start + _link_cost(tables, job, cell)


@inline
def _toll(tables: PriceTables, job: RealJob, start: int) -> float:
    """Return the prices of the crossings that the job makes with this start."""
    crossings = tables.crossings[job.side]
    toll = 0.0
    for number in range(first_crossing(crossings, start), len(crossings)):
        crossing = crossings[number]
        if crossing.least_after >= start + job.duration:
            break
        if crossing.after < start + job.duration:
            toll += crossing.price
    return toll


@inline
def _priced_cost(tables: PriceTables, job: RealJob, start: int) -> float:
    return (
        _own_cost(tables, job, start) + _charge(tables, job, start / tables.frame[0].cell) + _toll(tables, job, start)
    )


@inline
def _least_rent(tables: PriceTables, job: RealJob, low: int, high: int) -> float:
    """No start from `low` to `high` pays less for its team."""
    length = BLOCK * tables.frame[0].cell
    blocks = len(tables.floors) // 2
    floor = 0.0 if low < 0 else INFINITE
    first_block = min(max(low, 0) // length, blocks - 1)
    end_block = min((high + job.duration) // length + 1, blocks)
    for block in range(first_block, end_block):
        floor = min(floor, tables.floors[job.side * blocks + block])
    return floor * job.duration


@inline
def _scan_edges(
    tables: PriceTables, job: RealJob, shift: int, low: int, high: int, best: float, best_start: int
) -> tuple[float, int]:
    """Scan the starts from `low` to `high` that are this long before a cell's edge."""
    cell = tables.frame[0].cell
    cells_before = shift / cell
    edge = (low + shift + cell - 1) // cell
    start = edge * cell - shift
    tables.extent[0].looks += (high - low) // cell + 1
    while start <= high:
        cost = _own_cost(tables, job, start) + _charge(tables, job, edge - cells_before)
        if cost < best:
            cost += _toll(tables, job, start)
        if cost < best:
            best = cost
            best_start = start
        start += cell
        edge += 1
    return best, best_start


@inline
def _scan(tables: PriceTables, job: RealJob, low: int, high: int, best: float, best_start: int) -> tuple[float, int]:
    """Scan the corners from `low` to `high`: where the job's start, its end or its cargo is on a cell's edge."""
    frame = tables.frame[0]
    shifts = (0, job.duration, job.duration + frame.transfer)
    for family in range(3 if frame.transfer else 2):
        shift = shifts[family]
        if family == 0 or shift % frame.cell != 0:  # or else they are the start's corners again
            best, best_start = _scan_edges(tables, job, shift, low, high, best, best_start)
    return best, best_start


@helper
def _scan_crossings(tables: PriceTables, job: RealJob, best: float, best_start: int) -> tuple[float, int]:
    """Look on both sides of each step in the tolls, as far as the job's own cost leaves a chance."""
    crossings = tables.crossings[job.side]
    cell = tables.frame[0].cell
    least_link = min(_link_cost(tables, job, job.earliest / cell), _link_cost(tables, job, job.latest / cell))
    low = max(job.earliest, job.open_ideal_from - (best - least_link) / (job.early_rate + _LEAST_RATE) - 1)
    for number in range(first_crossing(crossings, low - 1), len(crossings)):
        crossing = crossings[number]
        nearest = crossing.least_after - job.duration
        if nearest > job.latest or (nearest > job.open_ideal and _own_cost(tables, job, nearest) + least_link >= best):
            break
        last_clear = crossing.after - job.duration
        for start in (last_clear, last_clear + 1, crossing.before - 1, crossing.before):
            if job.earliest <= start <= job.latest and _own_cost(tables, job, start) + least_link < best:
                cost = _priced_cost(tables, job, start)
                if cost < best:
                    best = cost
                    best_start = start
    return best, best_start


@inline
def _scan_own_corners(tables: PriceTables, job: RealJob, guess: int) -> tuple[float, int]:
    """Look at a guess, the ends of the job's window and the corners of its own cost.

    No start just past the last call beats that corner. One just past another corner can, if the corner is in a skip.
    """
    best = INFINITE
    best_start = 0
    usual = guess, job.open_ideal, job.earliest, job.latest, job.open_ideal_from, job.open_last_call
    corners = (*usual, job.open_ideal + 1, job.open_ideal_from + 1)
    for corner in range(len(corners) if len(tables.skips) else len(usual)):
        start = min(max(corners[corner], job.earliest), job.latest)
        cost = _priced_cost(tables, job, start)
        if cost < best:
            best = cost
            best_start = start
    return best, best_start


@inline
def _look_outwards(tables: PriceTables, job: RealJob, way: int, best: float, best_start: int) -> tuple[float, int]:
    """Look block by block from the ideal start, while a start could still be cheaper.

    None is missed: further out its own cost only rises, but for a miss that an earlier start may save. Its links' cost
    only rises or only falls, and no rent is negative. Off the grid no price changes.
    """
    frame = tables.frame[0]
    lowest = max(job.earliest, -job.duration - frame.transfer - frame.cell)
    highest = min(job.latest, frame.cells * frame.cell)
    first_out = job.open_ideal + 1 if way > 0 else job.open_ideal
    near = min(max(first_out, lowest), highest)
    furthest = job.latest if way > 0 else job.earliest
    furthest_link = _link_cost(tables, job, furthest / frame.cell)
    while lowest <= near <= highest:
        tables.extent[0].looks += _LOOKS_A_BLOCK + job.duration // (BLOCK * frame.cell)
        own = _own_cost(tables, job, near) if way > 0 else float(early_cost(job, _real_time(tables, near)))
        least = own + min(_link_cost(tables, job, near / frame.cell), furthest_link)
        if least >= best:
            break
        rate = job.late_rate if way > 0 else job.early_rate if near <= job.open_ideal_from else 0
        affordable = (best - least) / (rate + _LEAST_RATE) + 1
        reach = int(min(BLOCK * frame.cell - 1, affordable))
        low = near if way > 0 else max(near - reach, lowest)
        high = min(near + reach, highest) if way > 0 else near
        if least + _least_rent(tables, job, low, high) < best:
            best, best_start = _scan(tables, job, low, high, best, best_start)
        near += way * (reach + 1)
    return best, best_start


@kernel
def cheapest_starts(bands: Bands, team_price: Singles, tables: PriceTables, costs: Floats, starts: Ints) -> float:
    """Fill in the tables, and each job's least priced cost and where. A good guess in `starts` shortens the search.

    Returns the sum of the links' prices.
    """
    _sum_team_prices(team_price, tables)
    link_prices = 0.0
    for index in range(len(costs)):
        job = tables.jobs[index]
        _sum_link_prices(bands, tables, job)
        best, best_start = _scan_own_corners(tables, job, starts[index])
        if len(tables.crossings[job.side]):
            best, best_start = _scan_crossings(tables, job, best, best_start)
        for way in (-1, 1):
            best, best_start = _look_outwards(tables, job, way, best, best_start)
        costs[index] = best
        starts[index] = best_start
        link_prices += tables.link_sums[tables.extent[0].low]
    return link_prices / 2  # both ends of a link have counted it


@kernel
def price_starts(bands: Bands, tables: PriceTables, owners: Ints, starts: Ints, costs: Floats) -> None:
    """Work out the priced cost of each job in `owners` (ascending) at the start beside it."""
    for index in range(len(owners)):
        if index == 0 or owners[index] != owners[index - 1]:
            _sum_link_prices(bands, tables, tables.jobs[owners[index]])
        costs[index] = _priced_cost(tables, tables.jobs[owners[index]], starts[index])


@kernel
def trim_windows(bands: Bands, tables: PriceTables, most: Floats, unit: int, first: Ints, last: Ints) -> None:
    """Move each window's ends inwards, past the starts whose priced cost is above `most` (reduced-cost fixing)."""
    for index in range(len(most)):
        job = tables.jobs[index]
        _sum_link_prices(bands, tables, job)
        looks = 0
        while first[index] < last[index] and looks < _MOST_LOOKS:
            if _priced_cost(tables, job, last[index]) <= most[index]:
                break
            last[index] -= unit
            looks += 1
        while first[index] < last[index] and looks < 2 * _MOST_LOOKS:
            if _priced_cost(tables, job, first[index]) <= most[index]:
                break
            first[index] += unit
            looks += 1
