"""One side's jobs under a priority rule: whenever a team is free, it takes the most urgent job that is ready."""

from .arrays import Ints
from .heap import pop, push, replace_least
from .jit import kernel


@kernel
def serve(ready: Ints, duration: Ints, arrivals: Ints, free: Ints, waiting: Ints, start: Ints) -> None:
    """The jobs are numbered by urgency, and `arrivals` lists them by when they are ready. `free` is all 0."""
    arrived, count, now = 0, 0, 0
    while arrived < len(arrivals) or count:
        now = max(now, free[0]) if count else max(free[0], ready[arrivals[arrived]])
        while arrived < len(arrivals) and ready[arrivals[arrived]] <= now:
            push(waiting, count, arrivals[arrived])
            arrived, count = arrived + 1, count + 1
        job = pop(waiting, count)
        start[job], count = now, count - 1
        replace_least(free, len(free), now + duration[job])
