"""The numbers that tune the choice of ranks and gates. Lengths of time are in units of a day's typical scatter."""


class LEARNING:
    leads = (0, 1, 2, 3, 4.5, 6, 9, 14, 25)  # by which a side's gates first stand ahead of its planned starts
    trial_jobs = 60_000  # jobs times days, to compare two sets of orders
    rank_nudge, gate_nudge = 0.6, 0.4  # larger nudges measure more surely, but a blurred cost
    first_boldness = 4  # times those nudges, at first: small ones alone stay with the first order of a rush
    first_rate, last_rate = 0.06, 0.003  # of Adam's steps: they shrink as the time runs out
    momentum, memory = 0.8, 0.98
    step_days = 4  # for each step
    before, after = 2.0, 15.0  # typical durations in which costs are laid to a truck; a delay lasts through a rush
    task_jobs = 400_000  # jobs times days in one task


class HIRING:
    time_share = 0.35  # of the time for ranks and gates may go to choosing the teams for them
