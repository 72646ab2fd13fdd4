"""On the grid, a closed crossing bars starts, and any other has a price, since few teams can make it."""

from ..arrays import Singles, Structs
from ..duty import first_crossing
from ..infinity import INFINITE
from ..jit import helper, inline
from .state import Band, Bands, GridCrossing, TeamTime, Workspace


@inline
def _share_by(band: Band, shares: Singles, cell: int) -> float:
    if cell < band.first:
        return 0.0
    return shares[band.offset + cell - band.first] if cell < band.last else 1.0


@inline
def _crossing_cells(band: Band, crossing: GridCrossing) -> tuple[int, int]:
    """Return the first start with which the job makes this crossing, and one past the last."""
    return crossing.after - band.row - band.width + 1, crossing.before - band.row


@inline
def _pull(band: Band, work: Workspace, cell: int, price: float) -> None:
    if band.first <= cell < band.last:
        work.pull[band.offset + cell - band.first] += price


@inline
def _charge(band: Band, crossings: Structs[GridCrossing], work: Workspace) -> None:
    for number in range(band.first_crossing, band.end_crossings):
        crossing = crossings[number]
        first, end = _crossing_cells(band, crossing)
        if first < end:
            _pull(band, work, end - 1, crossing.price)
            _pull(band, work, first - 1, -crossing.price)


@inline
def _bar(band: Band, crossings: Structs[GridCrossing], barred: Singles) -> bool:
    """Mark the band's starts that make a closed crossing. Tell whether there are some, and others too."""
    for cell in range(band.length):
        barred[band.offset + cell] = 0 if cell <= band.last - band.first else INFINITE
    for number in range(band.first_crossing, band.end_crossings):
        first, end = _crossing_cells(band, crossings[number])
        if crossings[number].is_closed:
            for cell in range(max(first, band.first), min(end, band.last + 1)):
                barred[band.offset + cell - band.first] = INFINITE
    free_starts = 0
    for cell in range(band.length):
        if barred[band.offset + cell] == 0:
            free_starts += 1
    return 0 < free_starts <= band.last - band.first


@inline
def meet_crossings(band: Band, crossings: Structs[GridCrossing], work: Workspace) -> None:
    """Find those that a newly laid out band can make, and take them on."""
    band.first_crossing = band.end_crossings = first_crossing(crossings, band.row + band.first)
    while band.end_crossings < len(crossings):
        if crossings[band.end_crossings].least_after >= band.row + band.last + band.width:
            break
        band.end_crossings += 1
    band.is_barred = band.first_crossing < band.end_crossings and _bar(band, crossings, work.barred)
    _charge(band, crossings, work)


@helper
def price_crossings(bands: Bands, work: Workspace, teams: TeamTime, weight: float) -> None:
    """Raise the price of each crossing that the jobs make too often, and charge them for it."""
    crossings = bands.crossings
    for job in range(len(bands.jobs)):
        band = bands.jobs[job]
        for number in range(band.first_crossing, band.end_crossings):
            first, end = _crossing_cells(band, crossings[number])
            if first < end:
                crossings[number].use += _share_by(band, work.ahead, end - 1) - _share_by(band, work.ahead, first - 1)
    for number in range(len(crossings)):
        crossing = crossings[number]
        if not crossing.is_closed:
            step = weight * crossing.step * teams.step[crossing.before]
            crossing.price = max(0.0, crossing.price + step * (crossing.use - crossing.teams))
        crossing.use = 0
    for job in range(len(bands.jobs)):
        _charge(bands.jobs[job], crossings, work)
