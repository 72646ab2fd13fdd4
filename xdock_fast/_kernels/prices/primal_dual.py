"""Over-relaxed primal-dual steps on the relaxation.

The loops over cells are contiguous float32 with unsigned indices, which is what lets them compile to vector code.
"""

from numpy import float32, uint64

from ..arrays import Ints, Singles
from ..jit import inline, kernel
from .state import Arc, Band, Bands, TeamTime, Workspace

_ZERO, _ONE = float32(0), float32(1)
_OVER_RELAXATION = float32(1.5)


@inline
def _overshoot(old: float32, new: float32, reach: float32) -> float32:
    """Go past the new value, unless it is 0: swinging around that would end in slow denormal numbers."""
    return old + reach * (new - old) if new > _ZERO else _ZERO


@inline
def _descend(span: Band, started: Singles, work: Workspace, price: Singles, penalty: float32) -> None:
    """A gradient step into `point`. The penalty pushes each value away from the job's threshold."""
    own, opens, closes = uint64(span.offset), uint64(span.row + span.first), uint64(span.row + span.first + span.width)
    step, threshold, load = float32(span.step), float32(span.threshold), float32(span.load)
    for cell in range(uint64(span.last - span.first)):
        value = started[own + cell]
        gradient = work.slope[own + cell] + work.pull[own + cell] + load * (price[opens + cell] - price[closes + cell])
        work.point[cell] = value - step * (gradient + penalty * (threshold - value))
        work.pull[own + cell] = _ZERO


@inline
def _fractional_part(point: Singles, count: int) -> tuple[int, int]:
    """The projection is 0 before the lowest prefix sum, and 1 from the lowest prefix sum of (point - 1) on."""
    low, high = 0, count
    while low < count and point[uint64(low)] <= _ZERO:
        low += 1
    while high > low and point[uint64(high - 1)] >= _ONE:
        high -= 1
    total, excess, least_total, least_excess, zeros, ones = _ZERO, _ZERO, _ZERO, _ZERO, low, low
    for cell in range(low, high):
        total += point[uint64(cell)]
        excess += point[uint64(cell)] - _ONE
        zeros = cell + 1 if total <= least_total else zeros
        ones = cell + 1 if excess < least_excess else ones
        least_total, least_excess = min(least_total, total), min(least_excess, excess)
    return zeros, max(zeros, ones)


@inline
def _make_rising(point: Singles, block_end: Ints, low: int, high: int) -> None:
    """Pool adjacent violators in point[low:high], with the blocks' sums stacked in place."""
    top = uint64(low)
    block_end[top] = low
    for cell in range(low, high):
        total, size = point[uint64(cell)], _ONE
        while top > low:
            before = float32(block_end[top] - block_end[top - uint64(1)])
            if point[top - uint64(1)] * size < total * before:
                break
            top -= uint64(1)
            total, size = total + point[top], size + before
        point[top] = total
        top += uint64(1)
        block_end[top] = cell + 1
    while top > low:
        top -= uint64(1)
        opens, closes = block_end[top], block_end[top + uint64(1)]
        mean = min(max(point[top] / float32(closes - opens), _ZERO), _ONE)
        for cell in range(uint64(opens), uint64(closes)):
            point[cell] = mean


@inline
def _advance(span: Band, started: Singles, work: Workspace, zeros: int, ones: int, reach: float32) -> None:
    own = uint64(span.offset)
    for cell in range(uint64(span.last - span.first)):
        projected = work.point[cell]
        projected = _ZERO if cell < uint64(zeros) else projected
        projected = _ONE if cell >= uint64(ones) else projected
        value = started[own + cell]
        work.ahead[own + cell] = projected + projected - value
        started[own + cell] = _overshoot(value, projected, reach)


@inline
def _occupy(span: Band, ahead: Singles, use: Singles) -> None:
    own, opens, closes = uint64(span.offset), uint64(span.row + span.first), uint64(span.row + span.first + span.width)
    load = float32(span.load)
    for cell in range(uint64(span.last - span.first)):
        use[opens + cell] += load * ahead[own + cell]
    for cell in range(uint64(span.last - span.first)):
        use[closes + cell] -= load * ahead[own + cell]


@inline
def _price_link(arc: Arc, bands: Bands, work: Workspace, step: float32, reach: float32) -> None:
    source, target = bands.spans[arc.source], bands.spans[arc.target]
    fed, feeding = uint64(target.offset), uint64(source.offset + arc.first - arc.lead - source.first)
    own, prices = uint64(arc.offset), bands.link_price
    for cell in range(uint64(arc.count)):
        price = prices[own + cell]
        raised = max(price + step * (work.ahead[fed + cell] - work.ahead[feeding + cell]), _ZERO)
        prices[own + cell] = _overshoot(price, raised, reach)
    for cell in range(uint64(arc.count)):
        work.pull[fed + cell] += prices[own + cell]
    for cell in range(uint64(arc.count)):
        work.pull[feeding + cell] -= prices[own + cell]


@inline
def _price_teams(teams: TeamTime, weight: float32, reach: float32) -> None:
    for cell in range(uint64(len(teams.price))):
        price = teams.price[cell]
        raised = max(price + weight * teams.step[cell] * (teams.use[cell] - teams.room[cell]), _ZERO)
        teams.price[cell] = _overshoot(price, raised, reach)
        teams.use[cell] = _ZERO


@kernel
def iterate(bands: Bands, work: Workspace, teams: TeamTime, weight: float, penalty: float, count: int) -> None:
    """Take this many steps. The last is not over-relaxed, so that it leaves every value within its limits."""
    for iteration in range(count):
        reach = _OVER_RELAXATION if iteration + 1 < count else _ONE
        for job in range(len(bands.spans)):
            span = bands.spans[job]
            if span.last > span.first:
                _descend(span, bands.started, work, teams.price, float32(penalty))
                zeros, ones = _fractional_part(work.point, span.last - span.first)
                _make_rising(work.point, work.block_end, zeros, ones)
                _advance(span, bands.started, work, zeros, ones, reach)
                _occupy(span, work.ahead, teams.use)
        for link in range(len(bands.arcs)):
            if bands.arcs[link].count > 0:
                _price_link(bands.arcs[link], bands, work, float32(weight / 2), reach)
        _price_teams(teams, float32(weight), reach)
