"""As a fluid, one side's teams are one fast team that may split its work, and always does what is most urgent."""

from ..arrays import Floats
from ..duty import Duty
from ..heap import pop
from ..infinity import NEVER
from ..jit import kernel
from ..list_scheduling import Line, admit


@kernel
def pour(line: Line, duty: Duty, left: Floats, moment: Floats) -> None:
    """Add each piece of a job's work, times when it is done, to its `moment`. `left` has the work, and ends at 0."""
    arrived = 0
    served = 0
    step = 0
    now = 0.0
    while served < len(line.jobs) and now < NEVER:
        if arrived == served:
            now = max(now, float(line.ready[arrived]))
        arrived = admit(line, arrived, served, now)
        while duty.begins[step + 1] <= now:
            step += 1
        until = float(duty.begins[step + 1])
        if arrived < len(line.jobs):
            until = min(until, float(line.ready[arrived]))
        job = line.waiting[0]
        teams = duty.teams[step]
        work = teams * (until - now)
        if work >= left[job]:
            work = left[job]
            until = now + work / teams
            pop(line.waiting, arrived - served)
            served += 1
        moment[job] += work * (now + until) / 2
        left[job] -= work
        now = until
