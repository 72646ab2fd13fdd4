"""It carries the relaxation's state into newly laid out bands, sizes the steps, and measures how far they went."""

from ..arrays import Singles
from ..duty import first_crossing
from ..jit import inline, kernel
from ..simd import WIDTH, Vector, each, greater, if_less, lesser, load, places, store, sum_of
from .crossings import meet_crossings
from .preconditioner import add_stiffness
from .state import Band, Bands, Snapshot, TeamSetup, TeamTime, Workspace

_CROWD_CAUTION = 1.5  # more jobs may become undecided within a round
_CORRECTION_SHARE = 0.5  # of the largest correction that would be stable by itself: plain steps need the rest
_LEAST_STIFFNESS = 0.05  # where no band reaches, as a share of a full crowd's: keeps a stranded price from running away
_WALL_COMPLIANCE = 1e6  # no job can move to before its side opens, so nothing holds the price there


@inline
def _clear(values: Singles, first: int) -> None:
    for cell in range(first, len(values), WIDTH):
        store(values, cell, each(0))


@inline
def _copy(values: Singles, copy: Singles) -> None:
    for cell in range(0, len(copy), WIDTH):
        store(copy, cell, load(values, cell))


@inline
def _set_up(new: Bands, work: Workspace, teams: TeamTime, setup: TeamSetup) -> None:
    """Clear the arrays. Those that are written before they are read need only the room at their end cleared."""
    _clear(new.started, len(new.started) - WIDTH)
    _clear(work.ahead, len(work.ahead) - WIDTH)
    for values in (new.link_price, work.pull, work.sums, work.rises, teams.use, teams.correction):
        _clear(values, 0)
    _copy(setup.on_duty, teams.room)
    _copy(setup.least_crowd, teams.step)


@inline
def _shares_before(place: float) -> Vector:
    """Return how much of each of a vector's cells lies before this place."""
    return lesser(greater(each(place) - places(), each(0)), each(1))


@inline
def _carry_job(was: Band, band: Band, old: Bands, new: Bands, slope: Singles) -> None:
    """Set the slope of a job's cost in each cell, and how much of the job has started there."""
    for cell in range(0, band.length, WIDTH):
        early = _shares_before(band.ideal_from - band.first - cell)
        late = each(1) - _shares_before(band.ideal - band.first - cell)
        store(slope, band.offset + cell, each(band.early_rate) * early - each(band.late_rate) * late)
        all_by = each(min(was.last, band.last) - band.first - cell)
        store(new.started, band.offset + cell, if_less(places(), all_by, each(0), each(1)))
    if band.first <= band.last_call < band.last:
        slope[band.offset + band.last_call - band.first] -= band.miss_cost
    for cell in range(max(was.first, band.first), min(was.last, band.last)):
        new.started[band.offset + cell - band.first] = old.started[was.offset + cell - was.first]


@inline
def _add_skips(band: Band, setup: TeamSetup, slope: Singles) -> None:
    """Add what the job's cost changes by in the hours that its band skips."""
    half_cell = setup.cell // 2
    for number in range(first_crossing(setup.skips, band.first * setup.cell + half_cell - 1), len(setup.skips)):
        skip = setup.skips[number]
        last_before = (skip.before + half_cell) // setup.cell - 1
        if last_before >= band.last:
            break
        if last_before >= band.first:
            reopens = skip.before + skip.total
            early = skip.length - min(max(reopens - band.real_ideal_from, 0), skip.length)
            late = min(max(reopens - band.real_ideal, 0), skip.length)
            change = band.early_rate * early - band.late_rate * late
            slope[band.offset + last_before - band.first] += change / setup.cell


@inline
def _carry_links(old: Bands, new: Bands, work: Workspace) -> None:
    """Carry the links' prices over, and add each that can bind to its jobs' resistance, which `step` holds for now."""
    binding = 0
    for number in range(len(new.links)):
        was = old.links[number]
        link = new.links[number]
        if link.count > 0:
            source, target = new.jobs[link.source], new.jobs[link.target]
            work.binding[binding] = number
            binding += 1
            source.step += 0.5
            target.step += 0.5
            for cell in range(max(link.first, was.first), min(link.first + link.count, was.first + was.count)):
                price = old.link_price[was.offset + cell - was.first]
                new.link_price[link.offset + cell - link.first] = price
                work.pull[target.offset + cell - target.first] += price
                work.pull[source.offset + cell - link.lag - source.first] -= price


@inline
def _take_room(band: Band, teams: TeamTime) -> None:
    """Past its band a job has started for certain. Also mark where it is undecided, as changes in `use`."""
    certain = band.row + band.first + band.length
    for cell in range(0, band.width, WIDTH):
        taken = if_less(places(), each(band.width - cell), each(band.load), each(0))
        store(teams.room, certain + cell, load(teams.room, certain + cell) - taken)
    for edge in (band.row, band.row + band.width):
        teams.use[edge + min(max(band.begins, band.first), band.last)] += 1
        teams.use[edge + min(max(band.ends, band.first), band.last)] -= 1


@inline
def _size_price_steps(teams: TeamTime, setup: TeamSetup, typical: float) -> None:
    """A price's step is one over the undecided jobs that it acts on. A larger one would diverge."""
    crowd = 0.0
    rise = 0.0
    stiffness = 0.0
    for cell in range(len(teams.price)):
        crowd += teams.use[cell]
        rise += teams.compliance[cell]
        stiffness += rise
        least_crowd = teams.step[cell]
        least_stiffness = _LEAST_STIFFNESS * typical * typical * least_crowd
        teams.compliance[cell] = _CORRECTION_SHARE / max(stiffness, least_stiffness)
        teams.step[cell] = 1 / max(least_crowd, _CROWD_CAUTION * crowd)
        teams.use[cell] = 0
    for wall in setup.walls:
        teams.compliance[wall] *= _WALL_COMPLIANCE


@kernel
def carry_over(
    old: Bands,
    old_price: Singles,
    new: Bands,
    work: Workspace,
    teams: TeamTime,
    setup: TeamSetup,
    before: Snapshot,
    weight: float,
    typical: float,
) -> None:
    """Fill the new arrays, of which only `compliance` comes set, to 0. `typical` is a duration in cells."""
    _set_up(new, work, teams, setup)
    _copy(old_price, teams.price)
    for job in range(len(new.jobs)):
        _carry_job(old.jobs[job], new.jobs[job], old, new, work.slope)
        _add_skips(new.jobs[job], setup, work.slope)
        _take_room(new.jobs[job], teams)
        meet_crossings(new.jobs[job], new.crossings, work)
        new.jobs[job].step = 2 * new.jobs[job].load
    _carry_links(old, new, work)
    for job in range(len(new.jobs)):
        new.jobs[job].step = 1 / new.jobs[job].step
        add_stiffness(new.jobs[job], teams)
        new.jobs[job].step /= weight
    _size_price_steps(teams, setup, typical)
    _copy(new.started, before.started)
    _copy(new.link_price, before.link_price)
    _copy(old_price, before.team_price)


@kernel
def movement(before: Snapshot, bands: Bands, price: Singles, teams: TeamTime, weight: float) -> tuple[float, float]:
    """Return the squared distances that the jobs and the prices have gone, each in the measure of its own steps."""
    primal = each(0)
    dual = each(0)
    for job in range(len(bands.jobs)):
        band = bands.jobs[job]
        for cell in range(band.offset, band.offset + band.length, WIDTH):
            moved = load(bands.started, cell) - load(before.started, cell)
            primal = primal + moved * moved * each(1 / (band.step * weight))
    for cell in range(0, len(bands.link_price), WIDTH):
        moved = (load(bands.link_price, cell) - load(before.link_price, cell)) * each(1 / weight)
        dual = dual + each(2) * moved * moved
    by_cell = 0.0
    by_slope = 0.0
    previous = 0.0
    for cell in range(len(teams.price)):
        change = (price[cell] - before.team_price[cell]) / weight
        by_cell += change * change / teams.step[cell]
        by_slope += (change - previous) ** 2 / teams.compliance[cell]
        previous = change
    total = sum_of(dual) + min(by_cell, by_slope)
    return float(sum_of(primal)), total * weight * weight
