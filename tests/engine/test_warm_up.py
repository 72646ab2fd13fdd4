import os
import signal
import subprocess
import sys

from support import EXAMPLE, children_of, command, wait_until

import xdock_fast as xd
from xdock_fast._kernels import jit

LOAD = """
from xdock_fast._kernels import groups, jit
name = "xdock_fast._kernels.groups.find_groups"
print(jit.load(name))
jit.build(name)"""


def test_a_damaged_cache_is_repaired(tmp_path):
    def is_loaded():
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.run([sys.executable, "-c", LOAD], env=environment, capture_output=True, text=True).stdout

    assert is_loaded() == "False\n"
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(index.read_bytes()[:40])
    assert [is_loaded(), is_loaded()] == ["False\n", "True\n"]


def test_ctrl_c_while_compiling_exits_cleanly(tmp_path):
    run = subprocess.Popen(
        command("solve", EXAMPLE),
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    wait_until(lambda: children_of(run.pid) and any(tmp_path.rglob("*.nbi")))
    run.send_signal(signal.SIGINT)
    assert "Traceback" not in run.communicate(timeout=60)[1]
    assert run.returncode == 130


def test_no_kernel_is_compiled_a_second_time_for_other_types():
    day = xd.generate(30, 30, load=1.2, shifts=["0-100", "50-400"])
    for method in ("auto", "rgts"):
        xd.solve(day, method=method, iterations=30, arrival_spread=1)
    assert {len(kernel.signatures) for name, kernel in jit.KERNELS.items() if name.startswith("xdock_fast")} == {1}
