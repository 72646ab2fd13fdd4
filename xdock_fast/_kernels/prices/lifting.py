"""Moves the price of a whole busy spell at once.

Plain steps pass an overload on to the next job only, so a backlog of n jobs takes about n steps for each swing of its
prices, and swings for long. But a job feels only the *slope* of the price, and so a long spell can safely rise much
faster than one cell. The spell is taken as a chain of springs, held at the free cells on both ends and loaded with each
cell's overload; its sag is the lift. This preconditions the prices by a Laplacian, the idea of G-prox PDHG.
"""

from ..jit import inline
from .state import Band, TeamTime


@inline
def add_stiffness(band: Band, teams: TeamTime) -> None:
    """What the job adds to each spring that it can span, as second differences in `give`."""
    first, count = band.row + band.first + 1, band.last - band.first
    if count:
        stiffness = band.step * band.load * band.load * band.width
        teams.give[first] += stiffness
        teams.give[first + count] -= stiffness
        teams.give[first + band.width] -= stiffness
        teams.give[first + band.width + count] += stiffness


@inline
def lift_spells(teams: TeamTime) -> None:
    """Fills `lift`, which must be 0, from the overloads. `give` is for the spring between a cell and the one before."""
    cell, cells = 0, len(teams.price) - 1
    while cell < cells:
        opens, load, sag, give = cell, 0.0, 0.0, teams.give[cell]
        while cell < cells and teams.price[cell] > 0:
            load += teams.use[cell] - teams.room[cell]
            cell += 1
            sag, give = sag + load * teams.give[cell], give + teams.give[cell]
        if cell > opens:
            tension, lift = load - sag / give, 0.0
            for back in range(cell - 1, opens - 1, -1):
                lift += tension * teams.give[back + 1]
                teams.lift[back] = lift
                tension -= teams.use[back] - teams.room[back]
        cell += 1
