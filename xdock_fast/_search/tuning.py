"""The numbers that tune `auto`. Heat is a quantile of the uphill moves, steps are for each job, and work is in ns."""

from types import MappingProxyType


class PRICING:
    first_work = (
        6000  # for each job of a section, before its first plan: enough for the coarse grids of an ordinary day
    )
    least_work = 6e6  # a small day goes on pricing or diving until then, since a shorter task is mostly overhead
    least_rung = 2e7  # takes a small day to the top in one task
    growth = 8  # each later task may do this many times the work so far: fewer rungs spend less on plans that pass
    time_share = 0.3  # of the time left: the most that one rung may take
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
    queue_heat, queue_steps = (0.02, 0.25), 20_000
    queue_step_jobs = 200  # a longer queue gets no more steps, so that its tasks stay short
    queued_jobs = 1200  # a move may serve them all afresh
    weights = MappingProxyType({"queue": 5, "branch": 4})  # usual shares of the time, beside 1 for each other operator
