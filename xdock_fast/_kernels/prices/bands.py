"""Working bands: choose them, lay them out, and carry the relaxation's state from one layout to the next."""

from ..arrays import Ints, Records, Singles
from ..jit import inline, kernel
from .state import Arc, Band, Bands, TeamTime, Workspace

_VECTOR = 8  # bands come in whole vectors of cells where they can
_TRACE = 0.002  # less of a job than this is noise


@kernel
def find_quantiles(bands: Bands, share: float, cells: Ints) -> None:
    """The first cell by which more than this share of each job has started."""
    for job in range(len(cells)):
        span, cell = bands.spans[job], 0
        while cell < span.last - span.first and bands.started[span.offset + cell] <= share:
            cell += 1
        cells[job] = span.first + cell


@inline
def _hold_priced_cells(old: Bands, spans: Records[Band]) -> None:
    """A link's price must stay, or the starts that it holds back would look cheap again."""
    for link in range(len(old.arcs)):
        arc = old.arcs[link]
        source, target = spans[arc.source], spans[arc.target]
        for cell in range(arc.count):
            if old.link_price[arc.offset + cell] > _TRACE:
                target.first = min(target.first, arc.first + cell)
                source.last = max(source.last, arc.first + cell - arc.lead + 1)


@kernel
def lay_out(old: Bands, spans: Records[Band], arcs: Records[Arc], hold_prices: bool) -> tuple[int, int]:
    """Fit the wanted bands in `spans` to their limits and their links. Returns the cells that jobs and links need."""
    if hold_prices:
        _hold_priced_cells(old, spans)
    for job in range(len(spans)):
        span = spans[job]
        spare = -(span.last - span.first) % _VECTOR
        span.first = min(max(span.first - spare // 2, span.lowest), span.highest)
        span.last = min(max(span.last + spare - spare // 2, span.first), span.highest)
    for link in range(len(arcs)):
        source, target = spans[arcs[link].source], spans[arcs[link].target]
        source.first = min(source.first, target.first - arcs[link].lead)
        target.last = max(target.last, source.last + arcs[link].lead)
    job_cells, link_cells = 0, 0
    for job in range(len(spans)):
        spans[job].offset = job_cells
        job_cells += spans[job].last - spans[job].first
    for link in range(len(arcs)):
        arc = arcs[link]
        arc.first, arc.offset = spans[arc.target].first, link_cells
        arc.count = max(0, spans[arc.source].last + arc.lead - arc.first)
        link_cells += arc.count
    return job_cells, link_cells


@inline
def _carry_jobs(old: Bands, new: Bands, slope: Singles) -> None:
    for job in range(len(new.spans)):
        was, span = old.spans[job], new.spans[job]
        for cell in range(span.first, span.last):
            place = span.offset + cell - span.first
            if was.first <= cell < was.last:
                new.started[place] = old.started[was.offset + cell - was.first]
            else:
                new.started[place] = cell >= was.last
            early = min(max(span.ideal - cell, 0.0), 1.0)
            slope[place] = span.early_rate * early - span.late_rate * (1.0 - early)


@inline
def _carry_links(old: Bands, new: Bands, pull: Singles) -> None:
    for link in range(len(new.arcs)):
        was, arc = old.arcs[link], new.arcs[link]
        source, target = new.spans[arc.source], new.spans[arc.target]
        for cell in range(max(arc.first, was.first), min(arc.first + arc.count, was.first + was.count)):
            price = old.link_price[was.offset + cell - was.first]
            new.link_price[arc.offset + cell - arc.first] = price
            pull[target.offset + cell - target.first] += price
            pull[source.offset + cell - arc.lead - source.first] -= price


@kernel
def carry_over(old: Bands, new: Bands, work: Workspace, teams: TeamTime, weight: float) -> None:
    """Fill a new layout from the old, size each job's step, and take the bands' fixed ends out of `teams.room`."""
    _carry_jobs(old, new, work.slope)
    _carry_links(old, new, work.pull)
    for job in range(len(new.spans)):
        span = new.spans[job]
        for cell in range(span.row + span.last, span.row + span.last + span.width):
            teams.room[cell] -= span.load
        binding = 0
        for entry in range(span.first_arc, span.end_arcs):
            binding += new.arcs[new.arc_of[entry]].count > 0
        span.step = 1 / (weight * (2 * span.load + binding / 2))
