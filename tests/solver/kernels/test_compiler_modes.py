"""The kernels' tests again: once with bounds checks, and once, small, as plain Python."""

import os
import subprocess
import sys

from support.files import ROOT

KERNEL_TESTS = [
    "tests/solver/dock",
    "tests/solver/waves",
    "tests/solver/moves",
    "tests/solver/prices",
    "tests/solver/kernels/test_vectors.py",
    "tests/solver/kernels/test_order_keeping.py",
]


def run_tests(selection, **environment):
    arguments = [sys.executable, "-m", "pytest", "-q", "-x", "-p", "no:cacheprovider", *selection]
    run = subprocess.run(arguments, cwd=ROOT, env=os.environ | environment, capture_output=True, text=True, timeout=600)
    assert run.returncode == 0, run.stdout[-3000:]


def test_with_bounds_checks():
    """conftest.py fails the pass if it leaves a kernel out."""
    files = [*KERNEL_TESTS, "tests/solver/simulation", "tests/solver/staffing", "tests/test_solve.py::test_edge_cases"]
    run_tests([*files, "-k", "not commands"], NUMBA_BOUNDSCHECK="1", EXAMPLES="8", EVERY_KERNEL="1")


def test_with_the_jit_off():
    too_slow = ("backlog", "sections", "branching", "coarse", "converges", "reaches", "ten_years", "sooner")
    too_slow += ("teams_to_spare", "start_on_fine_cells")
    selection = " and ".join(f"not {word}" for word in too_slow)
    run_tests([*KERNEL_TESTS, "-k", selection], NUMBA_DISABLE_JIT="1", EXAMPLES="2")
