"""The disk cache, on a copy of the package with one tiny kernel of its own."""

import shutil

import pytest
from support.files import ROOT
from support.processes import python

KERNEL = """
from .jit import kernel

@kernel
def version() -> int:
    return {}
"""
TYPED_KERNEL = """
from typing import NamedTuple

class Old(NamedTuple):
    one: int

@kernel
def first(given: Old) -> int:
    return given.one
"""
USE = """
import sys
sys.path.insert(0, sys.argv[1])
from numba.core import caching
from xdock_fast._solver.kernels import jit, probe

def refuse(*_, **__):
    raise OSError("refused")

{}
print(jit.load("xdock_fast._solver.kernels.probe.version"), probe.version())
"""
FULL_DISK = "caching.IndexDataCacheFile._save_data = refuse"
READ_ONLY = "import tempfile; tempfile.TemporaryFile = refuse"


@pytest.fixture
def kernels(tmp_path):
    shutil.copytree(ROOT / "xdock_fast", tmp_path / "xdock_fast", ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "xdock_fast/__init__.py").write_text("")  # so that each process imports only the kernels
    (tmp_path / "xdock_fast/_solver/kernels/probe.py").write_text(KERNEL.format(1))
    return tmp_path / "xdock_fast/_solver/kernels"


def use(kernels, change="", cache_folder=""):
    home = kernels.parents[2]
    return python(USE.format(change), home, NUMBA_CACHE_DIR=cache_folder, XDG_CACHE_HOME=home / "cache")


def test_a_damaged_cache_is_named_and_repaired(kernels):
    assert use(kernels).stdout == "False 1\n"
    (index,) = kernels.rglob("*.nbi")
    index.write_bytes(index.read_bytes()[:40])
    repairing = use(kernels)
    assert "version is unreadable" in repairing.stderr
    assert [repairing.stdout, use(kernels).stdout] == ["False 1\n", "True 1\n"]


def test_an_upgrade_that_renames_a_type_is_not_taken_for_damage(kernels):
    source = KERNEL.format(1) + TYPED_KERNEL
    for name in ("Old", "Renamed"):
        (kernels / "probe.py").write_text(source.replace("Old", name))
        run = use(kernels, f"print(probe.first(probe.{name}(7)))")
        assert (run.stdout, run.stderr) == ("7\nFalse 1\n", "")


def test_an_upgrade_on_a_full_disk_never_runs_the_old_kernel(kernels):
    use(kernels)
    (kernels / "probe.py").write_text(KERNEL.format(20))
    assert [use(kernels, FULL_DISK).stdout, use(kernels).stdout] == ["False 20\n", "False 20\n"]


@pytest.mark.parametrize("is_named", [False, True], ids=["in the package", "in NUMBA_CACHE_DIR"])
def test_a_cache_that_has_become_read_only_is_read(is_named, kernels, tmp_path):
    folder = tmp_path / "named" if is_named else ""
    use(kernels, cache_folder=folder)
    assert use(kernels, READ_ONLY, folder).stdout == "True 1\n"


def test_with_no_writable_folder_a_kernel_runs_and_nothing_is_saved(kernels):
    assert use(kernels, READ_ONLY).stdout == "False 1\n"
    assert list(kernels.parents[2].rglob("*.nbi")) == []


def test_a_name_that_numba_has_dropped_is_shown(kernels):
    use(kernels)
    with pytest.raises(AssertionError, match="has no attribute '_rebuild'"):
        use(kernels, "from numba.core.compiler import CompileResult; del CompileResult._rebuild")
    assert use(kernels).stdout == "True 1\n"
