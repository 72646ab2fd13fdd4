"""Chambolle and Pock's PDHG takes over-relaxed primal-dual steps on the relaxation, a vector of cells at a time."""

from ..arrays import Singles
from ..infinity import INFINITE
from ..jit import inline, kernel
from ..simd import (
    WIDTH,
    Vector,
    beside_least,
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
from .crew_sizes import resize_crews
from .crossings import price_crossings
from .preconditioner import precondition
from .projection import project
from .state import Band, Bands, CrewSizes, GridLink, Snapshot, TeamTime, Workspace

BATCH_CELLS = 1024  # jobs are projected in batches of about this many cells, which stay in the nearest cache
_OVER_RELAXATION = 1.5  # of each step: it converges below 2, and sooner than with 1
STRIDE = 8  # steps between two that are added to the mean


@inline
def _overshoot(old: Vector, new: Vector, extent: Vector) -> Vector:
    """Go past the new value, unless it is 0: swinging around that would end in slow denormal numbers."""
    return if_less(each(0), new, old + extent * (new - old), each(0))


@inline
def _descend(
    band: Band, bands: Bands, work: Workspace, teams: TeamTime, penalty: float, scratch: int
) -> tuple[int, int]:
    """Store the running sums of a gradient step. Returns where its projection leaves 0, and where it reaches 1.

    The first is where those sums are least, and the second where they are least below a slope of 1.
    """
    opens = band.row + band.first
    cells = band.last - band.first
    step = each(band.step)
    team_share = each(band.load)
    push = each(penalty)
    threshold = each(band.threshold)
    count = each(cells)
    place = places()
    total = each(0)
    least = each(INFINITE)
    zeros = each(0)
    least_excess = each(INFINITE)
    ones = each(0)
    for cell in range(0, band.length, WIDTH):
        own = band.offset + cell
        started = load(bands.started, own)
        rent = load(teams.price, opens + cell) - load(teams.price, opens + band.width + cell)
        gradient = load(work.slope, own) + load(work.pull, own) + team_share * rent + push * (threshold - started)
        point = if_less(place, count, started - step * gradient, each(2))  # past the band, anything over 1
        through = running_sum(point) + total
        before = through - point
        if band.is_barred:
            before = before + load(work.barred, own)
        total = each_last(through)
        store(work.sums, scratch + cell, before)
        store(work.rises, scratch + cell, each(0))
        store(work.pull, own, each(0))
        zeros = if_less(before, least, place, zeros)
        least = lesser(before, least)
        excess = before - place
        ones = if_less(excess, least_excess, place, ones)
        least_excess = lesser(excess, least_excess)
        place = place + each(WIDTH)
    leaves_zero = min(int(beside_least(least, zeros)), cells)
    reaches_one = min(max(leaves_zero, int(beside_least(least_excess, ones))), cells)
    return scratch + leaves_zero, scratch + reaches_one


@inline
def _advance(band: Band, bands: Bands, work: Workspace, teams: TeamTime, extent: Vector, scratch: int) -> None:
    """Move to the projection, and take team time for the extrapolated shares."""
    opens = band.row + band.first
    share = each(band.load)
    reached = each(0)
    for cell in range(0, band.length, WIDTH):
        risen = greater(running_most(load(work.rises, scratch + cell)), reached)
        projected = lesser(risen, each(1))
        started = load(bands.started, band.offset + cell)
        reached = each_last(projected)
        ahead = projected + projected - started
        store(work.ahead, band.offset + cell, ahead)
        store(bands.started, band.offset + cell, _overshoot(started, projected, extent))
        starting = opens + cell
        ending = starting + band.width
        store(teams.use, starting, load(teams.use, starting) + share * ahead)
        store(teams.use, ending, load(teams.use, ending) - share * ahead)


@inline
def _move_batch(
    bands: Bands, work: Workspace, teams: TeamTime, penalty: float, extent: Vector, first: int
) -> tuple[int, int]:
    """Step the jobs of the batch that begins with this one. Return the next batch's first, and the chords it took."""
    end = first
    base = bands.jobs[first].offset
    count = 0
    while end < len(bands.jobs) and bands.jobs[end].offset - base < BATCH_CELLS:
        band = bands.jobs[end]
        if band.length:
            zeros, ones = _descend(band, bands, work, teams, penalty, band.offset - base)
            work.corners[count] = zeros
            work.corners[count + 1] = ones
            count += 2
        end += 1
    chords = project(work, count)
    for job in range(first, end):
        band = bands.jobs[job]
        _advance(band, bands, work, teams, extent, band.offset - base)
    return end, chords


@inline
def _price_link(link: GridLink, bands: Bands, work: Workspace, step: Vector, extent: Vector) -> None:
    source, target = bands.jobs[link.source], bands.jobs[link.target]
    fed = target.offset
    feeding = source.offset + link.first - link.lag - source.first
    for cell in range(0, link.count, WIDTH):
        price = load(bands.link_price, link.offset + cell)
        violation = load(work.ahead, fed + cell) - load(work.ahead, feeding + cell)
        raised = price + step * violation
        price = if_less(places(), each(link.count - cell), _overshoot(price, raised, extent), each(0))
        store(bands.link_price, link.offset + cell, price)
        store(work.pull, fed + cell, load(work.pull, fed + cell) + price)
        store(work.pull, feeding + cell, load(work.pull, feeding + cell) - price)


@inline
def _price_teams(teams: TeamTime, weight: Vector, extent: Vector) -> None:
    for cell in range(0, len(teams.price), WIDTH):
        price = load(teams.price, cell)
        overload = load(teams.use, cell) - load(teams.room, cell)
        raised = price + weight * (load(teams.step, cell) * overload + load(teams.correction, cell))
        store(teams.correction, cell, each(0))
        store(teams.price, cell, _overshoot(price, raised, extent))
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
    sizes: CrewSizes,
    means: Snapshot,
    weight: float,
    penalty: float,
    steps: tuple[int, int],
) -> int:
    """Take a range of a round's steps, and keep the mean of where its strides end. Later ones count for more.

    A stride's last step is not over-relaxed, so that it leaves every value within its limits. Returns the
    projection's count of chords, since its time depends on them.
    """
    all_chords = 0
    has_open_crossings = False
    for number in range(len(bands.crossings)):
        has_open_crossings = has_open_crossings or not bands.crossings[number].is_closed
    for step in range(steps[0], steps[1]):
        ends_stride = (step + 1) % STRIDE == 0
        extent = each(1.0 if ends_stride else _OVER_RELAXATION)
        job = 0
        while job < len(bands.jobs):
            job, chords = _move_batch(bands, work, teams, penalty, extent, job)
            all_chords += chords
        for number in work.binding:
            _price_link(bands.links[number], bands, work, each(weight / 2), extent)
        if has_open_crossings:
            price_crossings(bands, work, teams, weight)
        resize_crews(sizes, teams, weight)
        precondition(teams)
        _price_teams(teams, each(weight), extent)
        if ends_stride:
            share = 2 / (step // STRIDE + 2)
            _blend(means.started, bands.started, share)
            _blend(means.link_price, bands.link_price, share)
            _blend(means.team_price, teams.price, share)
            for number in range(len(bands.crossings)):
                crossing = bands.crossings[number]
                crossing.mean_price += share * (crossing.price - crossing.mean_price)
    return all_chords
