"""Bands are the few cells in which each job may start for now. They follow the jobs, as in column generation."""

from typing import NamedTuple

from ..arrays import Floats, Ints, Singles, Structs
from ..jit import inline, kernel
from ..simd import WIDTH, in_vectors
from .state import Band, Bands, Frame, GridLink, RealJob

_TRACE = 0.002  # less of a job than this is noise


_in_vectors = inline(in_vectors)


class Reach(NamedTuple):
    """This says, in cells, what a band keeps round its job's starts, and how far its ends may move out and in."""

    margin: int
    growth: int
    shrinkage: int


@inline
def _nearest_cell(frame: Frame, time: int) -> int:
    return (time + frame.cell // 2) // frame.cell


@inline
def _put_curve_on_grid(real: RealJob, frame: Frame, band: Band) -> None:
    band.ideal_from = real.open_ideal_from / frame.cell
    band.ideal = real.open_ideal / frame.cell
    band.last_call = real.open_last_call // frame.cell
    band.real_ideal_from = real.ideal_from
    band.real_ideal = real.ideal
    band.early_rate = min(real.early_rate, frame.highest_rate) * frame.cell
    band.late_rate = min(real.late_rate, frame.highest_rate) * frame.cell
    band.miss_cost = min(real.miss_cost, frame.highest_rate * real.duration)


@kernel
def put_on_grid(exact: Structs[RealJob], frames: Structs[Frame], jobs: Structs[Band], links: Structs[GridLink]) -> None:
    """Round the jobs to cells, so that every link has room to hold. The links already name their jobs."""
    frame = frames[0]
    for job in range(len(jobs)):
        real = exact[job]
        band = jobs[job]
        band.width = max(1, _nearest_cell(frame, real.duration))
        band.load = real.duration / (band.width * frame.cell) * frame.jobs_per_cell
        _put_curve_on_grid(real, frame, band)
        band.lowest = max(0, _nearest_cell(frame, real.earliest))
        band.highest = max(band.lowest, _nearest_cell(frame, min(real.latest, frame.closes)))
    for number in range(len(links)):
        link = links[number]
        target = jobs[link.target]
        link.lag = _nearest_cell(frame, exact[link.source].duration + frame.transfer)
        target.lowest = max(target.lowest, jobs[link.source].lowest + link.lag)
        target.highest = max(target.highest, target.lowest)
    for number in range(len(links)):
        link = links[number]
        source = jobs[link.source]
        source.highest = min(source.highest, jobs[link.target].highest - link.lag)
    cells = 0
    for job in range(len(jobs)):
        cells = max(cells, jobs[job].highest + jobs[job].width)
    frame.cells = (cells // WIDTH + 2) * WIDTH  # with room for a band's last vector
    for job in range(len(jobs)):
        jobs[job].row = exact[job].side * frame.cells


@inline
def _quantile(band: Band, started: Singles, share: float, cell: int) -> int:
    while cell < band.last and started[band.offset + cell - band.first] <= share:
        cell += 1
    return cell


@kernel
def find_quantiles(bands: Bands, share: float, cells: Ints) -> None:
    """Find the first cell by which more than this share of each job has started."""
    for job in range(len(cells)):
        cells[job] = _quantile(bands.jobs[job], bands.started, share, bands.jobs[job].first)


@kernel
def find_means(bands: Bands, cells: Floats) -> None:
    for job in range(len(cells)):
        band = bands.jobs[job]
        cells[job] = band.last
        for cell in range(band.offset, band.offset + band.last - band.first):
            cells[job] -= bands.started[cell]


@inline
def _aim_bands(old: Bands, jobs: Structs[Band], wanted: Ints, reach: Reach) -> None:
    """Keep a margin round where each job starts, and move its band's ends by so much towards the cell that it wants."""
    margin, growth, shrinkage = reach
    for job in range(len(jobs)):
        jobs[job] = old.jobs[job]
        was = old.jobs[job]
        band = jobs[job]
        band.begins = _quantile(was, old.started, _TRACE, was.first)
        band.ends = _quantile(was, old.started, 1 - _TRACE, band.begins)
        first = min(max(wanted[job] - margin, was.first - growth), was.first + shrinkage)
        last = max(min(wanted[job] + margin, was.last + growth), was.last - shrinkage)
        band.first = min(band.begins - margin, first)
        band.last = max(band.ends + margin, last)


@inline
def _hold_priced_cells(old: Bands, jobs: Structs[Band]) -> None:
    """A link's price must stay, or the starts that it holds back would look cheap again."""
    for number in range(len(old.links)):
        link = old.links[number]
        source, target = jobs[link.source], jobs[link.target]
        for cell in range(link.count):
            if old.link_price[link.offset + cell] > _TRACE:
                target.first = min(target.first, link.first + cell)
                source.last = max(source.last, link.first + cell - link.lag + 1)


@inline
def _make_room_for_links(old: Bands, jobs: Structs[Band], links: Structs[GridLink]) -> None:
    """Hold each band within its limits, and then widen it until every start of a linked job has a partner in it."""
    for job in range(len(jobs)):
        band = jobs[job]
        band.first = min(max(band.first, band.lowest), band.highest)
        band.last = min(max(band.last, band.first), band.highest)
    for number in range(len(links)):
        links[number] = old.links[number]
        link = links[number]
        source, target = jobs[link.source], jobs[link.target]
        source.first = min(source.first, target.first - link.lag)
        target.last = max(target.last, source.last + link.lag)


@inline
def _place_jobs(jobs: Structs[Band]) -> tuple[int, int]:
    """Place the jobs in the flat arrays. Return the cells of all, and of the widest."""
    cells = 0
    widest = 0
    for job in range(len(jobs)):
        band = jobs[job]
        band.offset = cells
        band.length = _in_vectors(band.last + 1 - band.first) if band.last > band.first else 0
        cells += band.length
        widest = max(widest, band.length)
    return cells, widest


@inline
def _place_links(jobs: Structs[Band], links: Structs[GridLink]) -> tuple[int, int]:
    """Place the links in the flat array. Return the cells of all, and how many can bind."""
    cells = 0
    binding = 0
    for number in range(len(links)):
        link = links[number]
        link.first = jobs[link.target].first
        link.count = max(0, jobs[link.source].last + link.lag - link.first)
        link.offset = cells
        cells += _in_vectors(link.count)
        if link.count > 0:
            binding += 1
    return cells, binding


@kernel
def lay_out(
    old: Bands, jobs: Structs[Band], links: Structs[GridLink], wanted: Ints, reach: Reach, hold_prices: bool
) -> tuple[int, int, int, int]:
    """Fill in the next bands. Returns the cells of all jobs, of the widest and of links, and the binding links."""
    _aim_bands(old, jobs, wanted, reach)
    if hold_prices:
        _hold_priced_cells(old, jobs)
    _make_room_for_links(old, jobs, links)
    job_cells, widest = _place_jobs(jobs)
    link_cells, binding = _place_links(jobs, links)
    return job_cells, widest, link_cells, binding


@kernel
def find_branching_distances(bands: Bands, cuts: Floats, earlier: Floats, later: Floats) -> None:
    """Find how far each job would move, on average, to start by the cell of its cut, and to start after it."""
    for job in range(len(cuts)):
        band = bands.jobs[job]
        cut = int(cuts[job])
        earlier[job] = 0.0
        later[job] = 0.0
        for cell in range(band.first, band.last):
            started = bands.started[band.offset + cell - band.first]
            if cell >= cut:
                earlier[job] += 1 - started
            if cell <= cut:
                later[job] += started
