"""One side's jobs, served by its teams on duty without regard to which team does which."""

from .arrays import Ints
from .duty import NEVER, Duty, first_fit, occupy, varies
from .heap import pop, push, replace_least
from .jit import kernel


@kernel
def serve(ready: Ints, duration: Ints, arrivals: Ints, duty: Duty, free: Ints, waiting: Ints, start: Ints) -> None:
    """Whenever a team is free, it takes the most urgent job that is ready.

    The jobs are numbered by urgency, and `arrivals` lists them by when they are ready. `free` is all 0.
    """
    arrived, count, now = 0, 0, 0
    while arrived < len(arrivals) or count:
        now = max(now, free[0]) if count else max(now, free[0], ready[arrivals[arrived]])
        while arrived < len(arrivals) and ready[arrivals[arrived]] <= now:
            push(waiting, count, arrivals[arrived])
            arrived, count = arrived + 1, count + 1
        job = pop(waiting, count)
        start[job], count = now, count - 1
        if varies(duty):
            start[job] = min(first_fit(duty, free, len(free), now, duration[job]), NEVER)
            occupy(free, len(free), start[job] + duration[job])
        else:
            replace_least(free, len(free), now + duration[job])


@kernel
def fit_in_turn(order: Ints, duration: Ints, duty: Duty, free: Ints, start: Ints) -> None:
    """Put off each start, in this order, until a team is on duty and free for the whole job. `free` is all 0."""
    for job in order:
        start[job] = min(first_fit(duty, free, len(free), max(start[job], free[0]), duration[job]), NEVER)
        occupy(free, len(free), start[job] + duration[job])
