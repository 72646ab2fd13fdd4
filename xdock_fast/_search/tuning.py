"""The numbers that tune `auto`. Heat is a quantile of the uphill moves, steps are for each job, and work is in ns."""


class PRICING:
    first_work = (
        6000  # for each job of a section, before its first plan: enough for the coarse grids of an ordinary day
    )
    least_work = 6e6  # a small day goes on pricing or diving until then, since a shorter task is mostly overhead
    least_rung = 2e7  # takes a small day to the top in one task
    growth = 8  # each later task may do this many times the work so far: fewer rungs spend less on plans that pass
    growth_in_turn = 2  # less, where the ladder only has a share of the time
    time_share = 0.3  # of the time left: the most work that one rung is given
    clock_share = 0.5  # of the time left: a rung that is slower than counted ends then, so that its plan still comes
    little_proven = 0.12  # of a section's cost: if first prices prove less, a plan without links says why
    fair_share = 0.2  # of the cost: a few quiet sections say little of the day
    fair_jobs = 2000  # but this many do, on a long one
    first_patience = 0.3  # of the dive that ends the ladder
    most_jobs_kept = 200_000  # on a longer day, keeping every section's relaxation would take too much memory


class OPERATORS:
    cool_heat, hot_heat = (0.02, 0.1), (0.1, 0.5)
    annealing_steps = 6000
    longer_runs = 2e10  # many short hot runs beat a few long ones, until this much work has gone into them
    steps_a_second = 5e7  # to fit a run into the time left
    annealed_jobs, annealed_jobs_a_team, annealed_range = 100, 6, 8  # the least in a period, and up to 8 times that
    redived_jobs, redived_jobs_a_team, redived_range = 40, 3, (0.7, 2)
    long_redived_jobs = 400  # in place of a dive, in a section that has no fine prices


class WEIGHTS:
    """Usual shares of the time, beside 1 for annealing on the board. Gains decide the rest."""

    branch = 4  # a tree needs many tasks before its bound moves
    least_priced = 0.03  # times their weights, for the operators that follow prices on the board
    least_queued = 0.3  # the queue seldom gains where jobs can be on time
    least_cargo = 0.1  # and the cargo bound seldom proves more than the prices
    free_earliness = 5  # for the queue, if no job minds being early: it then sees the whole cost
    link_exponent = 4  # keeps what follows away from days whose first plan is merely poor
    queue = 30  # this and the rest: where the links cause all the cost
    fluid = 100
    cargo = 15
    climb = 20
    dive = 50
    proven_climb = 400  # more for prices, if they were to prove all of it
    proven_dive = 100


class WAVES:
    deciding_share = 0.9  # of the cost, caused by links: an ordinary day's first plan stays below it
    blind_share = 0.05  # of a section's cost: prices that prove less will not do much better on finer cells
    worth_of_bound = 0.3  # of a gain in cost, since plans come first
    tasks_to_settle = 8  # before a plan is fit to compare with those for other team counts,
    tasks_a_wave = 2  # and this many more


class QUEUEING:
    most_jobs = 2000  # in one queue, since a move may serve them all afresh
    least_part = 150  # jobs of a longer wave
    usual_steps = 1100  # of a run, times its jobs squared: both the moves and the work of each grow with them
    most_counted_jobs = 400  # a longer queue gets no more steps, so that its tasks stay short
    length_range = 0.5, 2  # times the usual steps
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
