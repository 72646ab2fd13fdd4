import codecs
import subprocess

import pytest
from support.files import EXAMPLE, INSTANCES, saved
from support.processes import children_of, command, needs_posix, wait_until, xdock

import xdock_fast as xd
from xdock_fast._solver.warm_up import warm_up

DAY = INSTANCES / "day-50x50.json"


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
@pytest.mark.parametrize("work", ["", ",work"], ids=["the first release", "with work"])
def test_a_table_from_an_earlier_release_resumes(mark, work, tmp_path, caplog):
    table = tmp_path / "runs.csv"
    header = "instance,method,seed,status,cost,lower_bound,gap,seconds,seconds_to_best,inbound_teams,outbound_teams"
    row = f"{EXAMPLE},auto,1,feasible,999,0,1.0,0.1,0.1,2,2,formulation=time-indexed iterations=9 threads=1,"
    row += "," if work else ""
    table.write_bytes(mark + f"{header},settings,error{work}\r\n{row}\r\n{EXAMPLE},auto,2,feas".encode())
    old, new = xd.batch([EXAMPLE], table, seeds=(1, 2), iterations=9)
    assert (old["cost"], old["work"], new["cost"]) == ("999", "", "206")
    assert float(new["work"]) > 0
    assert table.read_bytes().startswith(mark + f"{header},settings,error,work,".encode())
    assert table.read_bytes().splitlines()[1].rstrip(b",") == row.rstrip(",").encode()
    assert "For 1 of them, it cannot tell whether the instance or the solver has changed" in caplog.text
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


def test_it_says_how_many_rows_it_reuses(tmp_path):
    arguments = "batch", EXAMPLE, "--iterations", 1, "--seeds"
    assert "reusing" not in xdock(*arguments, "1-2", cwd=tmp_path).stderr
    assert xdock(*arguments, "1-3", cwd=tmp_path).stderr == "batch.csv: reusing 2 rows.\n"


def test_the_rows_of_a_changed_instance_are_set_aside_and_run_again(tmp_path, caplog):
    files = [tmp_path / "a.json", EXAMPLE]
    options = {"iterations": 0, "traces": tmp_path / "traces.csv"}
    xd.write(xd.generate(8, 8, seed=1), files[0])
    old, kept = xd.batch(files, tmp_path / "r.csv", **options)
    xd.write(xd.generate(8, 8, seed=2), files[0])
    new, same = xd.batch(files, tmp_path / "r.csv", **options)
    assert int(new["cost"]) == xd.solve(xd.read(files[0]), iterations=0).cost != int(old["cost"])
    assert saved(tmp_path / "r.csv") == [kept, new] == [same, new]
    assert saved(tmp_path / "r.old.csv") == [old]
    assert {step["fingerprint"] for step in saved(tmp_path / "traces.csv")} == {kept["fingerprint"], new["fingerprint"]}
    assert "moved 1 row to" in caplog.text


def test_the_rows_of_another_version_are_run_again(tmp_path, monkeypatch):
    (old,) = xd.batch(EXAMPLE, tmp_path / "r.csv", iterations=0)
    monkeypatch.setattr(xd, "__version__", "9.0")
    (new,) = xd.batch(EXAMPLE, tmp_path / "r.csv", iterations=0)
    assert new["version"].startswith("9.0+")
    assert (saved(tmp_path / "r.csv"), saved(tmp_path / "r.old.csv")) == ([new], [old])


def test_a_file_that_was_missing_is_run_once_it_is_there(tmp_path):
    arguments = tmp_path / "a.json", tmp_path / "r.csv"
    assert xd.batch(*arguments, iterations=9)[0]["status"] == "error"
    xd.write(xd.read(EXAMPLE), tmp_path / "a.json")
    assert xd.batch(*arguments, iterations=9)[0]["cost"] == "206"


def test_a_batch_from_python_resumes_by_the_command(tmp_path):
    trucks = INSTANCES / "tuesday.csv"
    options = {"methods": "rgts", "teams": (3, 2), "work_limit": 1, "iterations": 1, "without": "slack"}
    reading = {"breaks": ("12:00-12:30",), "duration": 30, "columns": {"due": "Due"}}
    xd.batch(trucks, tmp_path / "r.csv", reading=reading, parameters={"tabu_tenure": 9}, **options)
    typed = "--method rgts --teams 3,2 --work-limit 1 --iterations 1 --without slack --break 12:00-12:30 --duration 30"
    typed += " --column due=Due --parameter tabu-tenure=9 -o r.csv"
    assert xdock("batch", trucks, *typed.split(), cwd=tmp_path).stderr == "r.csv: reusing 1 row.\n"
