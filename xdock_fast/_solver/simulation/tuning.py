"""These numbers tune the choice of a policy. Lengths of time are in units of a day's typical scatter."""


class LEARNING:
    leads = (0, 1, 2, 3, 4.5, 6, 9, 14, 25)  # by which a side's not-before times first stand ahead of its starts
    trial_jobs = 60_000  # jobs times days, to compare two policies
    rank_nudge = 0.6  # larger nudges measure more surely, but a blurred cost
    not_before_nudge = 0.4  # less, since it always costs earliness
    first_boldness = 4  # times those nudges, at first: small ones alone stay with the first order of a rush
    first_rate = 0.06  # of Adam's steps: large enough to reorder a rush
    last_rate = 0.003  # when the time runs out, so that the noise averages away
    momentum = 0.8  # of Adam's mean slope: low, since a task takes few steps
    memory = 0.98  # of its mean square
    step_days = 4  # for each step: few, so that a task takes many steps
    before = 2.0  # typical durations before a truck's start in which costs are laid to it
    after = 15.0  # and after: a delay lasts through a rush
    task_jobs = 400_000  # jobs times days in one task: a shorter one would be mostly overhead
