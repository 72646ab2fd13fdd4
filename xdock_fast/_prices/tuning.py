"""The numbers that tune pricing and diving. Lengths of time are in typical durations, unless they say cells."""


class GRID:
    margin = 4  # room around the plan for jobs that the prices push out; time beyond is free, which weakens the bound
    fine_cells = 36  # for a typical job: from here on a dive is about as good as it gets
    fewest_cells = 16  # longer cells tell nothing
    most_cells_a_job, most_cells = 2000, 2_000_000  # every step visits every cell, busy or not
    highest_rate = 300  # times the typical rate: enough to keep a job on time, and little enough for float32


class ROUND:
    strides = 4  # between two moves of the bands: fewer follow the jobs sooner, and spend more on laying out
    margin, least_margin = 0.1, 3  # round a job's starts, the least in cells: wider bands cost time in every step
    growth, least_growth = 1.5, 16  # how far a band's end may move out in a round
    shrinkage, least_shrinkage = 0.2, 8  # and in: bands that close too fast forget starts that are nearly as cheap
    most_cells = 8_000_000  # in one relaxation's bands, at about 30 bytes each
    least_crowd = 1.5  # undecided jobs to allow for, for each team: fewer take longer steps in price, and may diverge
    first_weight = 0.5  # times a cell's typical cost: a higher weight moves prices faster, and jobs slower
    balance, rebalancing = 0.7, 0.3  # the weight aims at this times the ratio of movements, with this exponent
    weight_range = 1 / 300, 30  # times the first weight
    weight_memory = 0.5  # the exponent with which halved cells keep what the weight has learnt


class HIRING:
    step = 1.0  # of a crew's size: larger ones settle sooner, until they swing
    lift = 0.05  # how much a long shift's prices respond through the lift, beside cell by cell


class LADDER:
    near = 0.25  # root mean square: with jobs this near their best starts, a band is as short on fine cells
    near_cells = 30  # for a typical job, then: longer ones would round the short peaks away
    first_cells = 5  # otherwise, at most: longer cells save no time unless jobs have far to go
    first_reach = 0.6  # and then a first cell is this share of how far the plan's jobs are from their best starts
    least_rounds, most_rounds = 2, 8  # on one grid
    unrest, setback = (
        0.01,
        4,
    )  # another round follows if the bound rose by this share, or is a 4th of that below its best
    fine_rounds = 4  # at least, before the first dive
    later_rounds = 8  # in one task, once the top is reached
    rounds_to_refine = 8  # and before the cells are halved yet again, which only times finer than minutes allow


class BACKLOG:
    least_jobs = 2000  # in a section: the ladder is quick enough on a smaller one
    least_wait = 4  # on average: the fluid's bound loses about one for each job
    steps = 100  # later ones add under 0.3% to the bound
    first_step, step_exponent = 0.3, 0.7  # of a truck's tardiness rate, and how fast steps shrink
    long_wait = 5  # times the mean wait: a link that is broken by more gets no longer step
    forgetting = 0.1  # of the waits in each step, since single steps swing
    time_share = 0.3  # of the time left


class DIVE:
    dear_work = 60_000  # nanoseconds a job: once pricing has taken this, dives do not wait for fine prices
    settling_rounds, settling_strides = 3, 2  # after each halving of the cells in such a dive
    settling_penalty = 0.2  # gathers jobs that could start anywhere, before their bands double
    light_weight, light_share = 0.3, 0.3  # those dives, and this share of the rest, let the jobs outrun the prices
    period_work = 150_000  # nanoseconds for each job, to price a period for one dive
    near_bound = 1.03  # times the bound: a dive that ends below that gains too little from a polish
    polish_jobs = 150  # fewer jobs get as many steps as these, since setting up would otherwise take longer
    polish_share, dear_polish = 0.3, 8  # once it has taken this share of the dive's time, it must gain 8 times as much
    polish_gain, most_polishes = 0.01, 6  # the polish is repeated, twice as long, while it gains this share
    most_rounds = 70
    first_penalty, patient_penalty = 0.04, 0.01  # times the step weight, with no patience and with all
    growth, most_penalty = 1.1, 2.0  # for each round: a slower push lets the prices make room
    strides, patient_strides = 1, 6
    threshold_spread = 0.002, 0.06  # noise that breaks ties, and makes each dive differ
    weight_gain = 1, 3  # prices must keep up with jobs that jump
    undecided = 1 / 200  # the share of jobs that may be left to rounding
    polish_heat, polish_steps = 0.02, 600  # annealing after a dive: its quantile of uphill moves, and steps a job
    margin = 2  # room before a dive's jobs for those that it pushes out, and twice as much after
    further = 0, 0.5, 2  # and, if they do not fit, this many times the whole period more


class SECTIONS:
    least_jobs, usual_jobs = 400, 800  # smaller ones lose more at their seams, larger ones leave the cache
    least_jobs_a_team = 6  # a wide dock's jobs would otherwise find nearly all its teams free
    most_first = 400  # but each task must be long beside a pass over the whole day
    most_joined, most_jobs = 8, 12_000  # sections and jobs that are priced again as one, to win the seams back
    long_gap, most_gaps = 100, 200  # an idle gap that a grid should not have to cover, and how many are cut
    most_busy = 1.5  # jobs for each team, waiting or running: a cut through more would lose too much of the bound


class TREE:
    least_rounds, most_rounds = (
        2,
        3,
    )  # for a node: it goes on while a round gains this share of what the node has gained
    going_on = 0.15
    most_probes, patience = 6, 3  # jobs whose halves are priced to choose a branch, and how many may fail to be better
    reliable = 2  # after this many probes, a job's past gains stand in for probing
    task_work = 2e7  # nanoseconds
    refined_cells = 30_000  # a root with fewer in its bands goes to finer cells, where times are finer than minutes
    diving_share = 0.2  # of the tasks end in a dive from their last node
    most_bytes = 600e6  # in the relaxations of all open nodes; beyond that, the least promising start from the root's
    least_price = 1e-3  # times a typical cell's cost: a lower price does not tie jobs into one rush
    seam_loss = 0.2  # of the gap: rushes that lose more than this at their seams are branched on as one
