"""Over-relaxed primal-dual steps on the relaxation (Chambolle and Pock's PDHG), a vector of cells at a time."""

from ..arrays import Singles
from ..jit import inline, kernel
from ..simd import (
    WIDTH,
    Vector,
    each,
    each_last,
    greater,
    if_less,
    lesser,
    load,
    places,
    running_most,
    running_sum,
    store,
)
from .hiring import hire
from .lifting import lift_spells
from .projection import place_of_least, project
from .state import Arc, Band, Bands, Hires, Snapshot, TeamTime, Workspace

BATCH_CELLS = 1024  # jobs are projected in batches of about this many cells, which stay in the nearest cache
_OVER_RELAXATION = 1.5
STRIDE = 8  # steps


@inline
def _overshoot(old: Vector, new: Vector, reach: Vector) -> Vector:
    """Go past the new value, unless it is 0: swinging around that would end in slow denormal numbers."""
    return if_less(each(0), new, old + reach * (new - old), each(0))


@inline
def _descend(
    band: Band, bands: Bands, work: Workspace, teams: TeamTime, penalty: float, scratch: int
) -> tuple[int, int]:
    """Store the running sums of a gradient step. Returns where its projection leaves 0, and where it reaches 1."""
    opens, step, share, push = band.row + band.first, each(band.step), each(band.load), each(penalty)
    threshold, count, place = each(band.threshold), each(band.last - band.first), places()
    total, least, zeros, least_excess, ones = each(0), each(1), each(0), each(1), each(0)
    for cell in range(0, band.length, WIDTH):
        own = band.offset + cell
        started = load(bands.started, own)
        rent = load(teams.price, opens + cell) - load(teams.price, opens + band.width + cell)
        gradient = load(work.slope, own) + load(work.pull, own) + share * rent + push * (threshold - started)
        point = if_less(place, count, started - step * gradient, each(2))
        through = running_sum(point) + total
        before, total = through - point, each_last(through)
        store(work.sums, scratch + cell, before)
        store(work.rises, scratch + cell, each(0))
        store(work.pull, own, each(0))
        least, zeros = lesser(before, least), if_less(before, least, place, zeros)
        excess = before - place
        least_excess, ones = lesser(excess, least_excess), if_less(excess, least_excess, place, ones)
        place = place + each(WIDTH)
    low = min(place_of_least(least, zeros), band.last - band.first)
    return scratch + low, scratch + min(max(low, place_of_least(least_excess, ones)), band.last - band.first)


@inline
def _advance(band: Band, bands: Bands, work: Workspace, teams: TeamTime, reach: Vector, scratch: int) -> None:
    """Move to the projection, and take team time for the extrapolated shares."""
    opens, share, reached = band.row + band.first, each(band.load), each(0)
    for cell in range(0, band.length, WIDTH):
        projected = lesser(greater(running_most(load(work.rises, scratch + cell)), reached), each(1))
        started, reached = load(bands.started, band.offset + cell), each_last(projected)
        ahead = projected + projected - started
        store(work.ahead, band.offset + cell, ahead)
        store(bands.started, band.offset + cell, _overshoot(started, projected, reach))
        store(teams.use, opens + cell, load(teams.use, opens + cell) + share * ahead)
        store(teams.use, opens + band.width + cell, load(teams.use, opens + band.width + cell) - share * ahead)


@inline
def _move_batch(bands: Bands, work: Workspace, teams: TeamTime, penalty: float, reach: Vector, first: int) -> int:
    """Step the jobs of the batch that begins with this one. Returns the next batch's first."""
    end, base, count = first, bands.jobs[first].offset, 0
    while end < len(bands.jobs) and bands.jobs[end].offset - base < BATCH_CELLS:
        band = bands.jobs[end]
        if band.length:
            zeros, ones = _descend(band, bands, work, teams, penalty, band.offset - base)
            work.corners[count], work.corners[count + 1] = zeros, ones
            count += 2
        end += 1
    project(work, count)
    for job in range(first, end):
        band = bands.jobs[job]
        _advance(band, bands, work, teams, reach, band.offset - base)
    return end


@inline
def _price_link(arc: Arc, bands: Bands, work: Workspace, step: Vector, reach: Vector) -> None:
    source, target = bands.jobs[arc.source], bands.jobs[arc.target]
    fed, feeding = target.offset, source.offset + arc.first - arc.lead - source.first
    for cell in range(0, arc.count, WIDTH):
        price = load(bands.link_price, arc.offset + cell)
        raised = price + step * (load(work.ahead, fed + cell) - load(work.ahead, feeding + cell))
        price = if_less(places(), each(arc.count - cell), _overshoot(price, raised, reach), each(0))
        store(bands.link_price, arc.offset + cell, price)
        store(work.pull, fed + cell, load(work.pull, fed + cell) + price)
        store(work.pull, feeding + cell, load(work.pull, feeding + cell) - price)


@inline
def _price_teams(teams: TeamTime, weight: Vector, reach: Vector) -> None:
    for cell in range(0, len(teams.price), WIDTH):
        price = load(teams.price, cell)
        overload = load(teams.use, cell) - load(teams.room, cell)
        raised = price + weight * (load(teams.step, cell) * overload + load(teams.lift, cell))
        store(teams.lift, cell, each(0))
        store(teams.price, cell, _overshoot(price, raised, reach))
        store(teams.use, cell, each(0))


@inline
def _blend(mean: Singles, values: Singles, share: float) -> None:
    """The first share is 1, and finds the mean unset."""
    for cell in range(0, len(mean), WIDTH):
        so_far = load(mean, cell) if share < 1 else each(0)
        store(mean, cell, so_far + each(share) * (load(values, cell) - so_far))


@kernel
def iterate(
    bands: Bands,
    work: Workspace,
    teams: TeamTime,
    hires: Hires,
    means: Snapshot,
    weight: float,
    penalty: float,
    steps: tuple[int, int],
) -> None:
    """Take a range of a round's steps, and keep the mean of where its strides end. Later ones count for more.

    A stride's last step is not over-relaxed, so that it leaves every value within its limits.
    """
    for step in range(steps[0], steps[1]):
        ends_stride = (step + 1) % STRIDE == 0
        reach, job = each(1.0 if ends_stride else _OVER_RELAXATION), 0
        while job < len(bands.jobs):
            job = _move_batch(bands, work, teams, penalty, reach, job)
        for link in work.binding:
            _price_link(bands.arcs[link], bands, work, each(weight / 2), reach)
        hire(hires, teams, weight)
        lift_spells(teams)
        _price_teams(teams, each(weight), reach)
        if ends_stride:
            share = 2 / (step // STRIDE + 2)
            _blend(means.started, bands.started, share)
            _blend(means.link_price, bands.link_price, share)
            _blend(means.team_price, teams.price, share)
