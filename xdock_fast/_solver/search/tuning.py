"""These numbers tune `auto`'s operators.

Heat is a quantile of the uphill moves, steps are for each job, and work is in units. A pair is drawn from.
"""


class TRUST:
    """These are the operators' weights before any gains, each on a day that suits it."""

    price = 50.0  # first rounds often prove nothing, and dives and trees need the last
    branch = 6.0  # a tree needs several tasks before its bound moves
    dive = 0.6  # the first dive has most of the gain
    fluid = 2.4  # a wave's other gains are lost once its trucks get a new order
    hire = 2.0  # most steps gain nothing, and then one gains a wage
    cargo = 1.5  # it soon has no more tasks
    anneal = 0.9  # it shows at once where it gains
    queue = 0.6  # it only mends what `fluid` or a dive has found
    benefit_of_doubt = 0.06  # of each is left on a day that does not suit it


class AUTO:
    plan_share = 0.7  # of the time left, at most, for a task that makes a plan: one that is cut short is lost
    bound_share = 0.4  # and for one that makes a bound, since plans come first


class PRICING:
    first_work = 3e-5  # for each job of a section, before its first plan: coarse prices already tell staffs apart
    least_work = 0.02  # for one task: a shorter one would mostly be setting up
    growth = 10  # times the work so far, at full credit, for a later task: fewer tasks spend less on plans that pass
    clock_share = 0.5  # of the time left: a task that is slower than counted ends then, so that its plan still comes
    credit_exponent = 3  # on the share that they prove: a gap of a fifth halves the trust in them
    first_dive = 0.6  # times the work of the new prices that it follows: a plan is wanted soon
    later_dive = 1.2  # the same, on average, for those from converged prices
    most_jobs_kept = 200_000  # on a longer day, keeping every section's relaxation would take too much memory


class PERIODS:
    heats = 0.02, 0.6  # from mending a plan to finding another shape
    annealing_steps = 7000  # enough to come down again from the lowest
    hot_range = 16  # the hottest annealing takes up to this many times as long
    longer_runs = 20  # many short hot runs beat a few long ones, until this much work has gone into them
    annealed_jobs = 140  # the least in a period: with fewer, the pinned ends decide
    annealed_jobs_a_team = 6  # the same, on a wide dock
    annealed_range = 8  # a period has up to this many times the least


class CARGO:
    """The time and memory that a wave's bound takes grow as two to the power of its effort."""

    first_effort = 13  # about a millisecond
    effort_step = 4  # so that the efforts before the last cost next to nothing
    most_effort = 21  # about 60 MB


class QUEUEING:
    most_jobs = 2000  # in one queue, since a move may serve them all afresh
    least_part = 150  # jobs of a longer wave: fewer leave little to reorder
    usual_steps = 800  # of a run, times its jobs squared: both the moves and the work of each grow with them
    most_counted_jobs = 400  # a longer queue gets no more steps, so that its tasks stay short
    first_work = 0.04  # a shorter run would mostly be setting up
    growth = 4  # until runs have their usual length, each may take this many times the wave's steps so far
    reheating = 0.3  # of those steps, for a run that has the plan's own order to start from
