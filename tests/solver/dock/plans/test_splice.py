import numpy as np
from hypothesis import given
from support.days import random_day, seeds
from support.engine import checked_cost, constructed, dock_of, new_context

import xdock_fast as xd
from xdock_fast._solver.dock.plans.splice import splice


@given(seeds)
def test_a_splice_is_feasible_and_no_worse_than_either_plan(seed):
    day = random_day(seed, 30, breaks=seed % 2)
    dock = dock_of(day)
    one, other = (constructed(dock, new_context(seed + step), "slack", 3).plan() for step in (0, 1))
    spliced = splice(dock, one, other)
    assert checked_cost(day, dock, spliced) == spliced.cost <= min(one.cost, other.cost)


def test_a_splice_takes_the_better_part_of_each():
    dock = dock_of(xd.Instance({"duration": [2, 2], "due": [5, 50]}, inbound_teams=1))
    one, other = (dock.plan(np.array(start), np.zeros(2, int)) for start in ([3, 47], [2, 48]))
    assert splice(dock, one, other).start.tolist() == [3, 48]
