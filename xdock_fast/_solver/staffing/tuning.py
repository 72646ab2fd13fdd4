"""These numbers tune the choice of a staff."""


class DESCENT:
    time_share = 0.05  # of the time limit, for the first guess, since all threads but one wait for it
    least_work = 0.15  # units, in which it gains more than any search, and a small day's ends
    most_time_share = 0.4  # for those, and while it has found only staffs that are far too small
    first_stride = 0.25  # of the largest count, about as far as an estimate can be off
    most_trials = 400  # staffs, for a day with so many shifts that one sweep would not end


class WALK:
    reach = 1 / 6  # of the largest count: a linear bound is only close near the staff that it came from
    likely_trust = 10  # beside 1 for the staffs so far, while the prices point to another
    least_trust = 0.15  # otherwise, and for steps to neighbours, whose plans gain only once they are searched
    chance_exponent = 2  # with less, staffs that are far behind would take work from those that are close
