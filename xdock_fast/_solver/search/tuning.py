"""The numbers that tune `auto`.

Heat is a quantile of the uphill moves, steps are for each job, and work is in nanoseconds. A pair is drawn from.
"""


class PRICING:
    first_work = 6000  # for each job of a section, before its first plan: enough for an ordinary day's coarse grids
    least_work = 6e6  # a small day goes on pricing or diving until then, since a shorter task is mostly overhead
    repeat_work = least_work / 20  # counted for each dive that it repeats, whose Python is not counted
    least_allowance = 2e7  # of work for one task: enough for a small day to converge
    growth = 8  # each later task may do this many times the work so far: fewer tasks spend less on plans that pass
    growth_in_turn = 2  # less, where pricing only has a share of the time
    time_share = 0.3  # of the time left: the most work that one task is given
    clock_share = 0.5  # of the time left: a task that is slower than counted ends then, so that its plan still comes
    first_patience = 0.3  # of the dive that follows new prices: a plan is wanted soon
    most_jobs_kept = 200_000  # on a longer day, keeping every section's relaxation would take too much memory


class LINK_SHARE:
    little_proven = 0.12  # of a section's cost: if first prices prove less, a plan without links says why
    fair_share = 0.2  # of the cost: a few quiet sections say little of the day
    fair_jobs = 2000  # but this many do, on a long one


class OPERATORS:
    cool_heat = 0.02, 0.1  # mends a plan and keeps its shape
    hot_heat = 0.1, 0.5  # finds another shape
    annealing_steps = 6000  # enough to come down again from the cool heat
    hot_range = 4  # hot annealing takes up to this many times as long
    longer_runs = 2e10  # many short hot runs beat a few long ones, until this much work has gone into them
    steps_a_second = 5e7  # to fit a task into the time left
    annealed_jobs = 100  # the least in a period: with fewer, the pinned ends decide
    annealed_jobs_a_team = 6  # the same, on a wide dock
    annealed_range = 8  # a period has up to this many times the least
    core_jobs = 40  # that are priced and dived with the rest fixed: few enough for a quick task
    core_jobs_a_team = 3  # on a wide dock, so that each team has some to order
    core_range = 0.7, 2  # times those
    long_core_jobs = 400  # in place of a dive, in a section that has no fine prices
    drawn_sections = 4  # of which the one with the widest gap is most likely to be worked on
    drawn_jobs = 200  # to place a period: a sample is enough, and its cost does not grow with the day
    cost_exponent = 0.5  # dear jobs draw periods, but must not draw them all


class WEIGHTS:
    """Usual shares of the time, beside 1 for annealing on the board. Gains decide the rest."""

    branch = 4  # a tree needs many tasks before its bound moves
    least_priced = 0.03  # times their weights, for the operators that follow prices on the board
    least_queued = 0.3  # the queue seldom gains where jobs can be on time
    least_cargo = 0.1  # and the cargo bound seldom proves more than the prices
    free_earliness = 5  # for the queue, if no job minds being early: it then sees the whole cost
    link_exponent = 4  # keeps what follows away from days whose first plan is merely poor
    # The rest hold where the links cause all the cost.
    queue = 30  # mends the orders that the others find
    fluid = 100  # the only one that chooses afresh whose cargo goes first
    cargo = 15  # plans come before the bound
    converge = 20  # enough to find out whether finer prices prove anything
    dive = 50  # even poor prices hint at an order
    proven_converge = 400  # more for pricing, if it were to prove all of the cost
    proven_dive = 100  # and for the dives from such prices


class WAVES:
    deciding_share = 0.9  # of the cost, caused by links: an ordinary day's first plan stays below it
    blind_share = 0.05  # of a section's cost: prices that prove less will not do much better on finer cells
    worth_of_bound = 0.3  # of a gain in cost, since plans come first
    tasks_to_settle = 8  # before a plan is fit to compare with those for other team counts,
    tasks_a_wave = 2  # and this many more


class QUEUEING:
    most_jobs = 2000  # in one queue, since a move may serve them all afresh
    least_part = 150  # jobs of a longer wave: fewer leave little to reorder
    usual_steps = 1100  # of a run, times its jobs squared: both the moves and the work of each grow with them
    most_counted_jobs = 400  # a longer queue gets no more steps, so that its tasks stay short
    length_range = 0.5, 2  # times the usual steps: no one length suits all waves
    first_steps = 5e6  # a shorter run would mostly be setting up
    growth = 3  # until runs have their usual length, each may take this many times the wave's steps so far
    reheating = 0.3  # of those steps, for a run that has the plan's own order to start from
    after_dive = 0.18  # of the usual steps: a dive leaves little to mend
    after_blind_dive = 0.5  # unless its prices prove nothing
    most_patience = 0.5  # of such dives: slower ones gave no better orders
    time_share = 0.7  # of a wave's share of the time left, at most: a run that is cut short is lost
    stretch = 2  # a run may grow by this factor to fill that, rather than leave time for a poor one
    crowded = 0.25  # times the promise of a wave next to a running one: less would starve the middle of three
    same_round = 1.5  # waves that have had up to this many times one's steps share the time left with it
