"""A crew whose size is a variable of the relaxation hires while its hours' prices are above its wage."""

from ..arrays import Singles
from ..jit import inline, kernel
from ..simd import WIDTH, each, load, store, sum_of
from .state import CrewSizes, TeamTime

_JUST_UNDER = 1 - 1e-6  # so that float32 rounding leaves no rent above its wage


@inline
def resize_crews(sizes: CrewSizes, teams: TeamTime, weight: float) -> None:
    """Take a step for each crew. Its extrapolated teams then count against the team time in use."""
    for index in range(len(sizes.crews)):
        crew = sizes.crews[index]
        rent = each(0)
        for cell in range(0, crew.length, WIDTH):
            rent = rent + load(sizes.share, crew.offset + cell) * load(teams.price, crew.first + cell)
        surplus = sum_of(rent) - crew.wage
        wanted = crew.teams + crew.step / weight * surplus
        hired = min(max(wanted, crew.least), crew.most)
        ahead = each(2 * hired - crew.teams)
        crew.teams = hired
        for cell in range(0, crew.length, WIDTH):
            capacity = ahead * load(sizes.share, crew.offset + cell)
            store(teams.use, crew.first + cell, load(teams.use, crew.first + cell) - capacity)


@kernel
def cap_rents(sizes: CrewSizes, price: Singles) -> None:
    """Scale the prices down in the hours of each crew that could hire more, until a team earns at most its wage."""
    for index in range(len(sizes.crews)):
        crew = sizes.crews[index]
        rent = 0.0
        for cell in range(crew.length):
            rent += sizes.share[crew.offset + cell] * price[crew.first + cell]
        if crew.teams < crew.most - 1 and rent > crew.wage:
            for cell in range(crew.length):
                if sizes.share[crew.offset + cell] > 0:
                    price[crew.first + cell] *= crew.wage / rent * _JUST_UNDER
