import csv
import signal

import openpyxl
import pytest
from support.files import EXAMPLE, INSTANCES, sample
from support.processes import needs_posix, xdock, xdock_process

import xdock_fast as xd

AWKWARD = ["=1+1", "'=1+1", "+49", "-x", "@A1", "007", "7", 'a,"b"', " padded ", "bell\x07", "ñ<b>", "two\nlines"]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("teams", [(2, 2), "auto"])
@pytest.mark.parametrize(
    "source", [EXAMPLE, sample("overnight.csv"), sample("spanish-excel.csv")], ids=lambda path: path.stem
)
def test_a_work_list_reads_back_as_its_plan(source, teams, suffix, tmp_path):
    day = xd.read(source)
    result = xd.solve(day, teams=teams, iterations=5)
    xd.write(result, tmp_path / f"plan{suffix}")
    assert xd.read_plan(tmp_path / f"plan{suffix}", day) == result.schedule


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("origin", [None, "1900-01-01T00:00", "2026-03-17T06:30+01:00"])
def test_awkward_ids_and_days_long_delays_read_back(origin, suffix, tmp_path):
    day = xd.Instance([{"id": name, "duration": 400, "due": 500} for name in AWKWARD], inbound_teams=1, origin=origin)
    result = xd.solve(day, iterations=1)
    path = tmp_path / f"plan{suffix}"
    xd.write(result, path)
    assert xd.read_plan(path, day) == result.schedule
    if suffix == ".csv":
        with path.open(encoding="utf-8-sig", newline="") as table:
            assert not any(row["id"].startswith(tuple("=+-@")) for row in csv.DictReader(table))
    else:
        ids = {cell.value: cell.data_type for cell in openpyxl.load_workbook(path).active["C"]}
        assert (ids["=1+1"], ids["007"]) == ("s", "s")


def test_the_list_is_by_team_in_clock_times(tmp_path):
    xd.write(xd.solve(xd.read(sample("overnight.csv")), teams=(2, 2)), tmp_path / "plan.csv")
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig") as table:
        rows = list(csv.DictReader(table))
    assert rows == sorted(rows, key=lambda row: (row["side"], row["team"]))
    late = next(row for row in rows if row["id"] == "102")
    assert [late[key] for key in ("start", "end", "due", "minutes late", "cost")] == [
        "23:10",
        "00:10",
        "00:05",
        "5",
        "500",
    ]


def test_check_reads_a_planners_edits(tmp_path):
    day = sample("clean.csv")
    plan = tmp_path / "plan.csv"
    xd.write(xd.solve(xd.read(day), teams=(2, 2)), plan)
    written = plan.read_text(encoding="utf-8-sig")
    plan.write_text(written.replace("202,09:55", "202,9:50:00 AM").replace(",", ";"))
    run = xdock("check", day, plan)
    assert (run.returncode, run.stdout.split(" =")[0]) == (0, "feasible: cost 1035")
    assert "only the start counts" in run.stderr
    plan.write_text(written.replace("101,08:25", "101,08:20"))
    run = xdock("check", day, plan)
    assert run.returncode == 1
    assert "'101' starts at 08:20, before its release at 08:25" in run.stdout


def test_an_id_too_long_for_a_cell_is_refused(tmp_path):
    result = xd.solve(xd.Instance([{"id": "x" * 40_000, "duration": 1, "due": 1}]), iterations=0)
    with pytest.raises(xd.InputError, match="32,767 characters"):
        xd.write(result, tmp_path / "plan.xlsx")


@needs_posix
def test_a_full_disk_gives_a_message(tmp_path):
    import resource

    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    day = INSTANCES / "day-150x150.json"
    xd.solve(xd.read(day), iterations=0)
    run = xdock_process("solve", day, "--iterations", 0, "-o", tmp_path / "plan.xlsx", preexec_fn=limit)
    assert (run.returncode, run.stderr.strip().endswith("plan.xlsx: File too large")) == (2, True), run.stderr
    assert list(tmp_path.iterdir()) == []
