"""Crews whose sizes are variables of the relaxation: each hires while its hours' prices are above its wage."""

from ..arrays import Singles
from ..jit import inline, kernel
from ..simd import WIDTH, each, each_last, first_of, load, running_sum, store
from .state import Hires, TeamTime

_JUST_UNDER = 1 - 1e-6  # so that float32 rounding leaves no rent above its wage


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


@kernel
def cap_rents(hires: Hires, price: Singles) -> None:
    """Scale the prices down in the hours of each crew that could hire more, until a team earns at most its wage."""
    for index in range(len(hires.crews)):
        crew, rent = hires.crews[index], 0.0
        for cell in range(crew.length):
            rent += hires.share[crew.offset + cell] * price[crew.first + cell]
        if crew.teams < crew.most - 1 and rent > crew.wage:
            for cell in range(crew.length):
                if hires.share[crew.offset + cell] > 0:
                    price[crew.first + cell] *= crew.wage / rent * _JUST_UNDER
