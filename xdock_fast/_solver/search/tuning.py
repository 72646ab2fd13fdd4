"""The numbers that tune `auto`'s operators.

Heat is a quantile of the uphill moves, steps are for each job, and work is in units. A pair is drawn from.
"""


class AUTO:
    pricing_trust = 2  # until they have converged: first rounds often prove nothing, and dives need the last
    few_sections = 20  # with fewer, that grows in proportion: their rounds must follow each other, with none to spare
    least_pricing_trust = 0.2  # however little the prices prove, since their dives find other orders
    branching_trust = 0.6  # a tree needs several tasks before its bound moves
    annealing_trust = 0.4  # as far as the prices prove nothing: its first tasks are too short to show what it can do


class PRICING:
    first_work = 3e-5  # for each job of a section, before its first plan: about as much as the dive that follows
    least_work = 0.03  # for one task: enough for a small day to converge
    growth = 6  # each later task may do this many times the work so far: fewer tasks spend less on plans that pass
    time_share = 0.3  # of the time left: the most work that one task is given
    clock_share = 0.5  # of the time left: a task that is slower than counted ends then, so that its plan still comes
    fair_work = 5e-5  # for each job: by then an ordinary day's prices prove most of its cost
    credit_exponent = 6  # on the share that they prove: a gap of a tenth halves the trust in them
    first_patience = 0.3  # of the dive that follows new prices: a plan is wanted soon
    dive_share = 0.75  # of the time left: a dive ends then, decided or not, so that its plan still comes
    most_jobs_kept = 200_000  # on a longer day, keeping every section's relaxation would take too much memory


class PERIODS:
    heats = 0.03, 0.7  # from mending a plan to finding another shape
    annealing_steps = 6000  # enough to come down again from the lowest
    hot_range = 16  # the hottest annealing takes up to this many times as long
    longer_runs = 20  # many short hot runs beat a few long ones, until this much work has gone into them
    time_share = 0.8  # of the time left, at most: annealing that is cut short is lost
    annealed_jobs = 100  # the least in a period: with fewer, the pinned ends decide
    annealed_jobs_a_team = 6  # the same, on a wide dock
    annealed_range = 8  # a period has up to this many times the least
    core_jobs = 40  # that are priced and dived with the rest fixed: few enough for a quick task
    core_jobs_a_team = 3  # on a wide dock, so that each team has some to order
    core_range = 0.7, 2  # times those
    drawn_jobs = 200  # to place a period: a sample is enough, and its cost does not grow with the day
    cost_exponent = 0.5  # dear jobs draw periods, but must not draw them all


class HIRING:
    trust = 1  # for steps, of which most gain nothing; as far as prices see the cost, for branching on counts instead


class CARGO:
    """The time and memory that a wave's bound takes grow as two to the power of its effort."""

    first_effort = 13  # about a millisecond
    effort_step = 4  # so that the efforts before the last cost next to nothing
    most_effort = 21  # about 60 MB
    time_share = 0.25  # of a section's share of the time left, at most, since plans come first


class QUEUEING:
    most_jobs = 2000  # in one queue, since a move may serve them all afresh
    least_part = 150  # jobs of a longer wave: fewer leave little to reorder
    usual_steps = 700  # of a run, times its jobs squared: both the moves and the work of each grow with them
    most_counted_jobs = 400  # a longer queue gets no more steps, so that its tasks stay short
    length_range = 0.5, 2  # times the usual steps: no one length suits all waves
    first_work = 0.04  # a shorter run would mostly be setting up
    growth = 3  # until runs have their usual length, each may take this many times the wave's steps so far
    reheating = 0.3  # of those steps, for a run that has the plan's own order to start from
    time_share = 0.7  # of a wave's share of the time left, at most: a run that is cut short is lost
    same_round = 1.5  # sections that have had up to this many times one's work share the time left with it
