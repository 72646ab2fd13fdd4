"""Crews whose sizes are variables of the relaxation: each hires while its hours' prices are above its wage."""

from ..jit import inline
from ..simd import WIDTH, each, each_last, first_of, load, running_sum, store
from .state import Hires, TeamTime


@inline
def hire(hires: Hires, teams: TeamTime, weight: float) -> None:
    """A step for each crew. Its extrapolated teams then count against the team time in use."""
    for index in range(len(hires.crews)):
        crew, rent = hires.crews[index], each(0)
        for cell in range(0, crew.length, WIDTH):
            rent = rent + load(hires.share, crew.offset + cell) * load(teams.price, crew.first + cell)
        surplus = first_of(each_last(running_sum(rent))) - crew.wage
        hired = min(max(crew.teams + crew.step / weight * surplus, crew.least), crew.most)
        ahead, crew.teams = each(2 * hired - crew.teams), hired
        for cell in range(0, crew.length, WIDTH):
            supply = ahead * load(hires.share, crew.offset + cell)
            store(teams.use, crew.first + cell, load(teams.use, crew.first + cell) - supply)
