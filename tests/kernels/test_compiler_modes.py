"""The kernels' tests again: once with bounds checks, and once, small, as plain Python."""

import os
import subprocess
import sys

from support import ROOT

KERNEL_TESTS = ["tests/dock", "tests/moves", "tests/prices", "tests/kernels/test_vectors.py"]


def run_tests(selection, **environment):
    arguments = [sys.executable, "-m", "pytest", "-q", "-x", "-p", "no:cacheprovider", *selection]
    run = subprocess.run(arguments, cwd=ROOT, env=os.environ | environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout[-3000:]


def test_with_bounds_checks():
    files = KERNEL_TESTS
    run_tests([*files, "tests/search/test_solve.py::test_edge_cases"], NUMBA_BOUNDSCHECK="1", EXAMPLES="25")


def test_with_the_jit_off():
    files = KERNEL_TESTS
    run_tests(
        [
            *files,
            "-k",
            "not backlog and not sections and not branching and not coarse and not converges and not reaches",
        ],
        NUMBA_DISABLE_JIT="1",
        EXAMPLES="2",
    )
