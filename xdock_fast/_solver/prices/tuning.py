"""These numbers tune pricing, diving and branching.

Lengths of time are in typical durations, unless they say cells. Work is in units.
"""

from typing import NamedTuple


class Convergence(NamedTuple):
    """It says when a bound rests on one grid, and which grid is the last."""

    least_rounds: int = 2  # it takes two to see whether the bound rests
    fine_rounds: int = 6  # at least, on fine cells, since dives follow
    most_rounds: int = 10  # so that a grid that does not rest cannot hold up the finer ones
    unrest: float = 0.01  # another round follows if the bound moved by this share of all that it has risen
    refines: bool = True
    least_cells: int = 0  # in the bands: with fewer, even fine cells are halved, where times are finer than minutes


SECTION_RULE = Convergence()


class GRID:
    margin = 4  # room around the plan for jobs that the prices push out; time beyond is free, which weakens the bound
    first_cells = 9  # for a typical job, at most: longer cells save no time unless jobs have far to go
    first_reach = 0.45  # and then a first cell is this share of how far the plan's jobs are from their best starts
    fine_cells = 36  # for a typical job: from here on a dive is about as good as it gets
    fewest_cells = 16  # longer cells tell nothing
    most_cells = 2_000_000  # every step visits every cell, busy or not
    most_cells_a_job = 2000  # so a few jobs that are far apart get longer cells
    spare_jobs = 20  # a tiny day gets the cells of so many jobs more
    crossing_step = 0.4  # times the cells of a job: a toll must rise about as fast as a job's rent
    highest_rate = 300  # times the typical rate: enough to keep a job on time, and little enough for float32


class ROUND:
    strides = 4  # between two moves of the bands: fewer follow the jobs sooner, and spend more on laying out
    margin = 3  # cells of a band round its job's starts: wider bands cost time in every step
    growth = 1.5  # how far a band's end may move out in a round: a job must be able to pass another
    least_growth = 24  # cells, for a coarse grid
    shrinkage = 11  # cells that it may move in: bands that close too fast forget starts that are nearly as cheap
    most_cells = 8_000_000  # in one relaxation's bands, at about 30 bytes each
    least_crowd = 1.25  # undecided jobs to allow for, for each team: fewer take longer steps in price, and may diverge
    spare_crowd = 2  # and so many more, for a dock with one or two teams
    first_weight = 0.5  # times a cell's typical cost: a higher weight moves prices faster, and jobs slower
    balance = 0.7  # the weight aims at this times the ratio of the prices' movement to the jobs'
    rebalancing = 0.5  # the exponent with which it follows that, since one round's ratio swings
    weight_range = 1 / 300, 30  # times the first weight: beyond these, jobs or prices would hardly move


class CREW_SIZES:
    step = 0.7  # of a crew's size: larger ones settle sooner, until they swing
    compliance = 1e-3  # what is left of the preconditioner: counts move a whole shift's price too, and both would swing


class DIVE:
    settling_rounds = 2  # after each halving of coarse cells, for the jobs to find their new cells
    settling_penalty = 0.17  # gathers jobs that could start anywhere, before their bands double
    far_from_bound = 1.18  # times the bound: a dive that ends above this has met what the board cannot mend
    queue_steps = 5, 130  # then, times its jobs squared: fewer mend nothing, and its order leaves little for more
    first_penalty = 0.03  # times the step weight: a slow push lets the prices make room
    last_penalty = 1.2  # when its work is done: beyond this, jobs jump faster than the prices can follow
    strides = 2  # in each round: few, since no bound is read from them
    threshold_noise = 0.03  # breaks ties, and makes each dive differ
    weight_gain = 1, 7  # prices must keep up with jobs that jump
    decided_shares = 0.1, 0.9  # a job is decided once these quantiles of its start are in one cell
    team_noise = 0.4  # teams, so that each rounding differs; upwards, since whole jobs pack worse than parts
    undecided = 1 / 300  # the share of jobs that may be left to rounding


class SECTIONS:
    least_jobs = 400  # smaller ones lose more at their seams
    usual_jobs = 1000  # larger ones leave the cache
    hiring_jobs = 3000, 10_000  # those two where counts are chosen: a seam then also splits a shift's wage and count
    least_jobs_a_team = 6  # a wide dock's jobs would otherwise find nearly all its teams free
    most_first = 400  # sections at first: each task must be long beside a pass over the whole day
    most_joined = 8  # sections that are priced again as one, to win the seams back
    most_jobs = 12_000  # in those, so that the task stays short
    long_gap = 100  # an idle gap that a grid should not have to cover
    most_gaps = 200  # that are cut, since each adds a section
    most_busy = 1.5  # jobs for each team, waiting or running: a cut through more would lose too much of the bound


class TREE:
    root = Convergence(least_cells=30_000)  # the finest cells that leave its nodes quick
    node = Convergence(fine_rounds=2, most_rounds=3, unrest=0.25, refines=False)  # many nodes beat exact ones
    staff_node = node._replace(fine_rounds=4, most_rounds=8)  # a team more or fewer moves many prices
    probes = 2  # jobs whose halves may be priced to choose a branch, each as dear as the branching itself
    other_half = 0.03  # of one half's gain counts for the other, so that a half that gains nothing ranks jobs too
    task_work = 0.02  # a shorter task would be mostly overhead
    diving_share = 0.25  # of the tasks end in a dive from their last node
    most_bytes = 600e6  # in the relaxations of all open nodes; beyond that, the least promising start from the root's
    least_price = 1e-3  # times a typical cell's cost: a lower price does not tie jobs into one component
    whole = 0.05  # a count, or the share of a job that misses, this near a whole number is taken to be on it
