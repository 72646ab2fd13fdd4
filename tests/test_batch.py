import codecs
import csv
import subprocess

import pytest
from support.files import EXAMPLE, INSTANCES
from support.processes import children_of, command, needs_posix, wait_until, xdock

import xdock_fast as xd
from xdock_fast._solver.warm_up import warm_up

DAY = INSTANCES / "day-50x50.json"


def saved(path):
    with path.open(newline="") as table:
        return list(csv.DictReader(table))


def test_one_bad_instance_fails_only_its_own_rows(tmp_path):
    (tmp_path / "=bad.json").write_text("{")
    arguments = ("batch", EXAMPLE, "=bad.json", "--methods", "auto,rgts", "--seeds", "1-2", "--iterations", 30)
    run = xdock(*arguments, cwd=tmp_path)
    assert run.returncode == 0
    assert "8 rows, 4 failed" in run.stdout
    rows = saved(tmp_path / "batch.csv")
    assert sorted(row["cost"] for row in rows) == [""] * 4 + ["206"] * 4
    assert all(row["instance"] == "'=bad.json" and "broken JSON" in row["error"] for row in rows if not row["cost"])
    assert xdock(*arguments, cwd=tmp_path).stdout == run.stdout
    assert saved(tmp_path / "batch.csv") == rows


def test_a_killed_run_resumes_without_repeating_or_losing_a_row(tmp_path):
    table = tmp_path / "runs.csv"
    arguments = ("batch", DAY, "--seeds", "1-10", "--work-limit", 0.1, "--output", table)
    process = subprocess.Popen(command(*arguments))
    wait_until(lambda: table.exists() and len(saved(table)) >= 2)
    process.kill()
    process.wait()
    before = saved(table)
    with table.open("a") as file:
        file.write(f"{DAY},auto,10,feasible,45")
    assert xdock(*arguments).returncode == 0
    after = saved(table)
    assert len(before) < 10
    assert after[: len(before)] == before
    assert sorted(int(row["seed"]) for row in after) == list(range(1, 11))
    assert all(int(row["cost"]) >= 44974 for row in after)  # the optimum


@needs_posix
def test_a_crashed_worker_costs_one_row(tmp_path):
    import os

    warm_up("rg")  # or the child that is killed may be a compiler
    table = tmp_path / "runs.csv"
    options = "--method", "rg", "--seeds", "1-3", "--iterations", 1, "--workers", 1, "--output", table
    process = subprocess.Popen(command("batch", DAY, *options))
    os.kill(wait_until(lambda: children_of(process.pid))[0], 9)
    assert process.wait(120) == 0
    assert [row["status"] for row in saved(table)] == ["error", "feasible", "feasible"]  # rg proves no bound


@pytest.mark.parametrize("mark", [b"", codecs.BOM_UTF8], ids=["as written", "saved by Excel"])
def test_a_table_from_before_the_work_column_resumes(mark, tmp_path):
    table = tmp_path / "runs.csv"
    header = "instance,method,seed,status,cost,lower_bound,gap,seconds,seconds_to_best,inbound_teams,outbound_teams"
    row = f"{EXAMPLE},auto,1,feasible,999,0,1.0,0.1,0.1,2,2,iterations=9 threads=1,"
    table.write_bytes(mark + f"{header},settings,error\r\n{row}\r\n{EXAMPLE},auto,2,feas".encode())
    old, new = xd.batch([EXAMPLE], table, seeds=(1, 2), iterations=9)
    assert (old["cost"], old["work"], new["cost"]) == ("999", "", "206")
    assert float(new["work"]) > 0
    assert table.read_bytes().startswith(mark + f"{header},settings,error,work\r\n{row},\r\n".encode())
    assert xd.batch([EXAMPLE], table, seeds=(1, 2), iterations=9) == [old, new]


def test_other_settings_other_files_and_too_many_workers_are_refused(tmp_path):
    table = tmp_path / "runs.csv"
    xd.batch([EXAMPLE], table, iterations=1)
    with pytest.raises(xd.InputError, match="other settings"):
        xd.batch([EXAMPLE], table, iterations=2)
    with pytest.raises(xd.InputError, match="cores"):
        xd.batch([EXAMPLE], table, iterations=1, workers=10_000)
    with pytest.raises(xd.InputError, match="a batch takes none"):
        xd.batch([EXAMPLE], table, iterations=1, log=tmp_path / "log.csv")
    table.write_text("my,own,data\n")
    with pytest.raises(xd.InputError, match="not a batch table"):
        xd.batch([EXAMPLE], table, iterations=1)
    assert table.read_text() == "my,own,data\n"


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_rows(tmp_path):
    import os

    from distributed import Client, LocalCluster

    options = {"seeds": range(8), "work_limit": 0.05}
    local = xd.batch([DAY], tmp_path / "local.csv", **options)
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        victims = list(client.run(os.getpid).values())[:1]

        def lose_a_worker(done, _):
            if done == 3:
                os.kill(victims.pop(), 9)

        remote = xd.batch(
            [DAY], tmp_path / "remote.csv", scheduler=cluster.scheduler_address, progress=lose_a_worker, **options
        )
    assert victims == []
    assert [row["cost"] for row in remote] == [row["cost"] for row in local]
    assert len(saved(tmp_path / "remote.csv")) == 8


def test_a_cluster_without_workers_is_pointed_out(caplog):
    from distributed import LocalCluster

    from xdock_fast._batch import _cluster

    with (
        LocalCluster(n_workers=0, dashboard_address=None, host="127.0.0.1") as cluster,
        _cluster(cluster.scheduler_address),
    ):
        assert "has no workers yet" in caplog.text
