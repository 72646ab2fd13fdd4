"""This module preconditions the price steps, so that the price of a whole busy period can move at once.

Plain steps pass an overload on to the next job only, so a backlog of n jobs takes about n steps for each swing of its
prices, and swings for long. But a job feels only the *slope* of the price, and so a long period can safely rise much
faster than one cell. The period is taken as a chain of springs, held at the free cells on both ends and loaded with
each cell's overload; its sag is the correction. That is a Laplacian preconditioner.
"""

from ..jit import inline
from .state import Band, TeamTime


@inline
def add_stiffness(band: Band, teams: TeamTime) -> None:
    """Add the job's stiffness to each spring that it can span, as second differences in `compliance`."""
    first = band.row + band.first + 1
    count = band.last - band.first
    if count:
        stiffness = band.step * band.load * band.load * band.width
        teams.compliance[first] += stiffness
        teams.compliance[first + count] -= stiffness
        teams.compliance[first + band.width] -= stiffness
        teams.compliance[first + band.width + count] += stiffness


@inline
def _overload(teams: TeamTime, cell: int) -> float:
    return teams.use[cell] - teams.room[cell]


@inline
def _correct_period(teams: TeamTime, opens: int) -> int:
    """Correct the busy period that begins in this cell, if one does. Return the free cell that ends it."""
    load = 0.0
    sag = 0.0  # of its end, if that were not held
    compliance = teams.compliance[opens]
    closes = opens
    while closes < len(teams.price) - 1 and teams.price[closes] > 0:
        load += _overload(teams, closes)
        closes += 1
        sag += load * teams.compliance[closes]
        compliance += teams.compliance[closes]
    if closes > opens:
        tension = load - sag / compliance
        correction = 0.0
        for cell in range(closes - 1, opens - 1, -1):
            correction += tension * teams.compliance[cell + 1]
            teams.correction[cell] = correction
            tension -= _overload(teams, cell)
    return closes


@inline
def precondition(teams: TeamTime) -> None:
    """Fill `correction`, which must be 0. A cell's `compliance` is that of the spring to the cell before."""
    cell = 0
    while cell < len(teams.price) - 1:
        cell = _correct_period(teams, cell) + 1
