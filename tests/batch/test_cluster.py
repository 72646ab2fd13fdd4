import os
import sys

import pytest
from distributed import Client, LocalCluster
from support.files import EXAMPLE, INSTANCES, saved
from support.own_moves import to_other_team

import xdock_fast as xd
from xdock_fast._batch.workers import cluster_workers

DAY = INSTANCES / "day-50x50.json"
LOCAL = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}


def test_an_experiment_on_a_cluster_that_loses_a_worker_gives_the_same_rows(tmp_path):
    def by_due_time(instance, *, seed, time_limit, report):
        return xd.Evaluator(instance).from_priorities(instance.due).schedule

    methods = {"auto": {}, "mine": {"method": "sa", "moves": [to_other_team]}, "due": by_due_time}
    options = {"methods": methods, "seeds": range(3), "work_limit": 0.05}
    local = xd.batch([DAY], tmp_path / "local.csv", workers=1, **options)
    with LocalCluster(n_workers=2, **LOCAL) as cluster, Client(cluster) as client:
        victims = list(client.run(os.getpid).values())[:1]

        def lose_a_worker(done, _):
            if done == 3:
                os.kill(victims.pop(), 9)

        remote = xd.batch(
            [DAY], tmp_path / "remote.csv", scheduler=cluster.scheduler_address, progress=lose_a_worker, **options
        )
    assert victims == []
    assert [int(row["cost"]) for row in remote] == [int(row["cost"]) for row in local]
    assert len(saved(tmp_path / "remote.csv")) == 9


def test_a_worker_without_this_version_is_refused_before_the_first_task(tmp_path):
    def upgrade():
        import xdock_fast

        xdock_fast.__version__ = "9.0"

    def uninstall():
        sys.modules.update({name: None for name in sys.modules if name.startswith("xdock_fast")})

    with LocalCluster(n_workers=1, **LOCAL) as cluster, Client(cluster) as client:
        for change, fault in ((upgrade, "has xdock-fast 9.0"), (uninstall, "does not have this version of xdock-fast")):
            (worker,) = client.run(change)
            with pytest.raises(xd.InputError, match=f"the Dask worker at {worker} {fault}"):
                xd.batch(EXAMPLE, tmp_path / "r.csv", scheduler=cluster.scheduler_address)
    assert saved(tmp_path / "r.csv") == []


def test_a_scheduler_without_it_is_refused_too(tmp_path, monkeypatch):
    with LocalCluster(n_workers=0, **LOCAL) as cluster:
        monkeypatch.setitem(sys.modules, "xdock_fast._batch.runs", None)  # the scheduler is in this process
        with pytest.raises(xd.InputError, match=f"the Dask scheduler at {cluster.scheduler_address} does not have"):
            xd.batch(EXAMPLE, tmp_path / "r.csv", scheduler=cluster.scheduler_address)


def test_a_cluster_without_workers_is_pointed_out_and_gets_no_task(caplog):
    with LocalCluster(n_workers=0, **LOCAL) as cluster, cluster_workers(cluster.scheduler_address, ()) as workers:
        assert "has no workers yet" in caplog.text
        assert workers.capacity() == 0
