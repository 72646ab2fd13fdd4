import numpy as np
from hypothesis import given
from support.days import random_day, seeds
from support.engine import dock_of
from support.files import INSTANCES

import xdock_fast as xd
from xdock_fast._solver.waves.cutting import waves


def two_waves(second_arrival, links):
    """Thirty trailers of 10 for one team, twice."""
    inbound = {"duration": np.full(60, 10), "release": np.repeat([0, second_arrival], 30), "due": np.full(60, 700)}
    outbound = {"duration": np.full(60, 10), "due": np.full(60, 700), "sources": [links(job) for job in range(60)]}
    return [len(jobs) for jobs in waves(dock_of(xd.Instance(inbound, outbound, inbound_teams=1, outbound_teams=1)))]


@given(seeds)
def test_every_job_is_in_one_wave(seed):
    dock = dock_of(random_day(seed, 200, breaks=seed % 2))
    assert sorted(np.concatenate(waves(dock)).tolist()) == list(range(len(dock)))


def test_a_lull_parts_waves_that_share_cargo():
    assert two_waves(400, lambda job: [job, job // 2][: 1 + (job > 0)]) == [60, 60]


def test_waves_in_one_backlog_part_only_if_no_truck_needs_both():
    assert two_waves(200, lambda job: [job]) == [60, 60]
    assert two_waves(200, lambda job: [job, job // 2][: 1 + (job > 0)]) == [120]


def test_the_sample_day_has_three():
    assert [len(jobs) for jobs in waves(dock_of(xd.read(INSTANCES / "three-waves-180x180.json")))] == [120] * 3
