"""Containers, frozen apps, and interpreters and libraries that are not as ours."""

import os
import sys

import numpy as np
import pytest
from support.files import EXAMPLE, sample

import xdock_fast as xd
from xdock_fast._common.child import Child
from xdock_fast._common.cores import usable_cores


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("0::/", {"cpu.max": "100000 100000"}, 1),
        ("0::/", {"cpu.max": "250000 100000"}, 3),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/", {"cpu.max": "9900000 100000"}, 64),
        ("0::/pods/one", {"pods/cpu.max": "400000 100000", "pods/one/cpu.max": "max 100000"}, 4),
        ("4:cpu,cpuacct:/docker/one", {"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, 1),
        ("4:cpu,cpuacct:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
        ("nonsense", {}, 64),
    ],
)
def test_the_cores_follow_a_containers_quota(groups, files, cores, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    for name, text in {"proc/self/cgroup": groups, **{f"sys/fs/cgroup/{key}": files[key] for key in files}}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert usable_cores(tmp_path) == cores


@pytest.mark.parametrize(("name", "value"), [("frozen", True), ("executable", None), ("executable", "/opt/uwsgi")])
def test_without_an_interpreter_only_exact_and_batch_are_refused(name, value, tmp_path, monkeypatch):
    day = xd.read(EXAMPLE)
    monkeypatch.setattr(sys, name, value, raising=False)
    assert xd.solve(day).cost == 206
    with pytest.raises(xd.InputError, match=r"second Python interpreter.*use auto"):
        xd.solve(day, method="exact")
    with pytest.raises(xd.InputError, match="a batch needs a Python interpreter"):
        xd.batch([EXAMPLE], tmp_path / "runs.csv", iterations=1)


@pytest.mark.parametrize("printing", ["print('hello', flush=True)", "print('hello')", "os.write(1, b'x' * 200_000)"])
def test_a_child_works_whatever_is_printed_as_it_starts(printing, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(f"import os\n{printing}")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    child = Child()
    assert child.call(len, np.zeros(100_000), must_stop=lambda: False) == 100_000
    child.close()


def test_a_child_has_the_null_device_as_its_standard_input():
    child = Child()
    assert child.call(os.read, 0, 1, must_stop=lambda: False) == b""
    child.close()


@pytest.mark.parametrize(
    "name",
    ["openpyxl.worksheet._read_only.ReadOnlyWorksheet._get_source", "openpyxl.worksheet._reader.WorkSheetParser.parse"],
)
def test_a_name_that_openpyxl_has_dropped_is_not_blamed_on_the_workbook(name, monkeypatch):
    monkeypatch.delattr(name)
    with pytest.raises(xd.InputError, match=r"openpyxl \S+ does not work as xdock-fast expects \(AttributeError"):
        xd.read(sample("typed-duration.xlsx"))
