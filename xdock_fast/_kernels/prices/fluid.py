"""One side's teams as a fluid: one fast team that may split its work, and always does what is most urgent."""

from ..arrays import Floats, Ints
from ..duty import NEVER, Duty
from ..heap import pop, push
from ..jit import kernel


@kernel
def pour(ready: Ints, arrivals: Ints, duty: Duty, left: Floats, waiting: Ints, moment: Floats) -> None:
    """Adds each piece of a job's work, times when it is done, to its `moment`. `left` has the work, and ends at 0.

    The jobs are numbered by urgency, and `arrivals` lists them by when they are ready.
    """
    arrived, count, step, now = 0, 0, 0, 0.0
    while (arrived < len(arrivals) or count) and now < NEVER:
        if count == 0:
            now = max(now, float(ready[arrivals[arrived]]))
        while arrived < len(arrivals) and ready[arrivals[arrived]] <= now:
            push(waiting, count, arrivals[arrived])
            arrived += 1
            count += 1
        while duty.begins[step + 1] <= now:
            step += 1
        until = float(duty.begins[step + 1])
        if arrived < len(arrivals):
            until = min(until, float(ready[arrivals[arrived]]))
        job, teams = waiting[0], duty.teams[step]
        work = teams * (until - now)
        if work >= left[job]:
            work = left[job]
            until = now + work / teams
            pop(waiting, count)
            count -= 1
        moment[job] += work * (now + until) / 2
        left[job] -= work
        now = until
