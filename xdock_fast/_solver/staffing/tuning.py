"""The numbers that tune the choice of a staff. Work is in units."""

from ..prices.tuning import Convergence


class DESCENT:
    time_share = 0.1  # of the time limit, for the first guess: the searches need the rest
    first_stride = 0.25  # of the largest count, about as far as an estimate can be off
    most_trials = 400  # staffs, for a day with so many shifts that one sweep would not end
    walk_strides = 1 / 5, 1 / 12, 0  # of the largest count, and at least 1: each step of a walk is a whole search


class TURNS:
    reach = 1 / 6  # of the largest count: a linear bound is only close near the staff that it came from
    exploring = 6  # one turn in this many goes to a staff that is not likely to be the best
    survey_tasks = 40  # for each staff that is only there to be compared
    most_live = 6  # searches that take turns: more would leave each too few
    decomposition = 2 / 3  # of the turns go to the parts' trees, while they have work


class PARTS:
    most_jobs = 6000  # a longer day is divided before it is priced, with the wages shared by the hour
    large_jobs = 3000  # in such a part: its seams then lose about 0.3% of the bound
    small_jobs = 300  # in a part that has a tree: it then has about ten counts
    least_shifts = 1.2  # typical lengths of a shift between two seams, so that a part has counts of its own
    hourly_share = 1e-3  # of a wage goes by the hour even where there are prices, which may all be 0
    root_share = 0.3  # of the time left, for the first prices of the whole day
    growth = 1.5  # the trees' work grows by this factor before their counts are searched together again


class STAFF_TREE:
    root = Convergence(least_rounds=6, fine_rounds=6, most_rounds=6)  # the counts settle more slowly than the prices
    node_rounds = 4  # a node starts from its parent's prices
    rounding_stages = 6  # more let later counts make up for earlier ones
    rounding_rounds = 3  # after each stage, for the other counts to settle
    rounding_noise = 0.2  # teams, so that each rounding differs
    rounding_turn = 3  # one task in this many rounds the root
    most_repeats = 3  # roundings that lead to known counts: it then has no more to give
    whole = 0.05  # a count this near a whole number is not branched on while another is further
    task_work = 0.02  # a small day does several nodes in one task
    most_cells = 50_000_000  # kept by all open nodes, at 4 bytes each
