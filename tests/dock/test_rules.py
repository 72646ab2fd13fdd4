import numpy as np
from hypothesis import given
from support import seeds

from xdock_fast._dock.crews import crews_with
from xdock_fast._dock.rules import _by_urgency


@given(seeds)
def test_a_free_team_takes_the_most_urgent_job_that_is_ready(seed):
    random, teams = np.random.default_rng(seed), 1 + seed % 4
    ready, duration, urgency = random.integers(0, 40, 20), random.integers(1, 9, 20), random.permutation(20)
    start, time = {}, 0
    while len(start) < 20:
        waiting = [job for job in range(20) if job not in start and ready[job] <= time]
        if waiting and sum(began + duration[job] > time for job, began in start.items()) < teams:
            start[max(waiting, key=urgency.__getitem__)] = time
        else:
            time += 1
    assert _by_urgency(ready, duration, urgency, crews_with([0], [()]).duty(0, np.array([teams])), teams).tolist() == [
        start[job] for job in range(20)
    ]
