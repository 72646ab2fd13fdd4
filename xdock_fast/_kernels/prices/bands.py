"""Bands: the few cells in which each job may start for now. They follow the jobs from round to round."""

from typing import NamedTuple

from ..arrays import Floats, Ints, Records, Singles
from ..jit import inline, kernel
from ..simd import WIDTH
from .state import Arc, Band, Bands, ExactJob, Frame

_TRACE = 0.002  # less of a job than this is noise


class Reach(NamedTuple):
    """In cells: what a band keeps round its job's starts, and how far its ends may move out and in."""

    margin: int
    growth: int
    shrinkage: int


@inline
def _nearest_cell(frame: Frame, time: int) -> int:
    return (time + frame.cell // 2) // frame.cell


@kernel
def put_on_grid(exact: Records[ExactJob], frames: Records[Frame], jobs: Records[Band], arcs: Records[Arc]) -> None:
    """Round the jobs to cells, so that every link has room to hold. The arcs already name their jobs."""
    frame = frames[0]
    for job in range(len(jobs)):
        real, band = exact[job], jobs[job]
        band.width = max(1, _nearest_cell(frame, real.duration))
        band.load = real.duration / (band.width * frame.cell) * frame.jobs_per_cell
        band.ideal = real.ideal / frame.cell
        band.early_rate = min(real.early_rate, frame.highest_rate) * frame.cell
        band.late_rate = min(real.late_rate, frame.highest_rate) * frame.cell
        band.lowest = max(0, _nearest_cell(frame, real.earliest))
        band.highest = max(band.lowest, _nearest_cell(frame, min(real.latest, frame.closes)))
    for link in range(len(arcs)):
        arc, target = arcs[link], jobs[arcs[link].target]
        arc.lead = _nearest_cell(frame, exact[arc.source].duration + frame.transfer)
        target.lowest = max(target.lowest, jobs[arc.source].lowest + arc.lead)
        target.highest = max(target.highest, target.lowest)
    for link in range(len(arcs)):
        arc, source = arcs[link], jobs[arcs[link].source]
        source.highest = min(source.highest, jobs[arc.target].highest - arc.lead)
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
    """The first cell by which more than this share of each job has started."""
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
def _aim_bands(old: Bands, jobs: Records[Band], wanted: Ints, reach: Reach) -> None:
    """Keep a margin round where each job starts, and move its band's ends by so much towards the cell that it wants."""
    margin, growth, shrinkage = reach
    for job in range(len(jobs)):
        jobs[job] = old.jobs[job]
        was, band = old.jobs[job], jobs[job]
        band.begins = _quantile(was, old.started, _TRACE, was.first)
        band.ends = _quantile(was, old.started, 1 - _TRACE, band.begins)
        first = min(max(wanted[job] - margin, was.first - growth), was.first + shrinkage)
        last = max(min(wanted[job] + margin, was.last + growth), was.last - shrinkage)
        band.first, band.last = min(band.begins - margin, first), max(band.ends + margin, last)


@inline
def _hold_priced_cells(old: Bands, jobs: Records[Band]) -> None:
    """A link's price must stay, or the starts that it holds back would look cheap again."""
    for link in range(len(old.arcs)):
        arc = old.arcs[link]
        source, target = jobs[arc.source], jobs[arc.target]
        for cell in range(arc.count):
            if old.link_price[arc.offset + cell] > _TRACE:
                target.first = min(target.first, arc.first + cell)
                source.last = max(source.last, arc.first + cell - arc.lead + 1)


@inline
def _in_vectors(cells: int) -> int:
    return (cells + WIDTH - 1) // WIDTH * WIDTH


@kernel
def lay_out(
    old: Bands, jobs: Records[Band], arcs: Records[Arc], wanted: Ints, reach: Reach, hold_prices: bool
) -> tuple[int, int, int, int]:
    """Fill in the next bands. Returns the cells of all jobs, of the widest and of links, and the binding links."""
    _aim_bands(old, jobs, wanted, reach)
    if hold_prices:
        _hold_priced_cells(old, jobs)
    for job in range(len(jobs)):
        band = jobs[job]
        band.first = min(max(band.first, band.lowest), band.highest)
        band.last = min(max(band.last, band.first), band.highest)
    for link in range(len(arcs)):
        arcs[link] = old.arcs[link]
        source, target = jobs[arcs[link].source], jobs[arcs[link].target]
        source.first = min(source.first, target.first - arcs[link].lead)
        target.last = max(target.last, source.last + arcs[link].lead)
    job_cells, widest, link_cells, binding = 0, 0, 0, 0
    for job in range(len(jobs)):
        band = jobs[job]
        band.offset, band.length = job_cells, _in_vectors(band.last + 1 - band.first) if band.last > band.first else 0
        job_cells, widest = job_cells + band.length, max(widest, band.length)
    for link in range(len(arcs)):
        arc = arcs[link]
        arc.first, arc.offset = jobs[arc.target].first, link_cells
        arc.count = max(0, jobs[arc.source].last + arc.lead - arc.first)
        link_cells, binding = link_cells + _in_vectors(arc.count), binding + (arc.count > 0)
    return job_cells, widest, link_cells, binding


@kernel
def find_spreads(bands: Bands, means: Floats, earlier: Floats, later: Floats) -> None:
    """How far each job would move, on average, to start by the cell of its mean start, and to start after it."""
    for job in range(len(means)):
        band, cut = bands.jobs[job], int(means[job])
        earlier[job], later[job] = 0.0, 0.0
        for cell in range(band.first, band.last):
            started = bands.started[band.offset + cell - band.first]
            earlier[job] += (1 - started) * (cell >= cut)
            later[job] += started * (cell <= cut)
