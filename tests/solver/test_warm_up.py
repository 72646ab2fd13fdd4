import os
import signal
import subprocess

import pytest
from support.files import EXAMPLE
from support.processes import children_of, command, needs_posix, python, wait_until, xdock

import xdock_fast as xd
from xdock_fast._cli.commands.compile import compile_kernels
from xdock_fast._solver.kernels import jit

TWO_AT_ONCE = """
import threading
import xdock_fast as xd
from xdock_fast._solver import warm_up
from xdock_fast._solver.kernels import jit

names, added, both = warm_up.every_kernel(), [], threading.Barrier(2)
for compiled in jit.KERNELS.values():
    compiled.add_overload = lambda found, add=compiled.add_overload: (added.append(found.fndesc.qualname), add(found))

def solve():
    both.wait()
    xd.solve(xd.generate(5, 5), iterations=1)

threads = [threading.Thread(target=solve) for _ in range(2)]
[thread.start() for thread in threads], [thread.join() for thread in threads]
print(len(added), len(set(added)))"""

EVERY_METHOD = """
import xdock_fast as xd
for method in ("auto", "rgts"):
    xd.solve(xd.generate(5, 5), method=method, iterations=2, arrival_spread=1)"""

FROZEN = """
import subprocess, sys
from xdock_fast._solver import warm_up
from xdock_fast._solver.kernels import groups, jit

{change}
subprocess.Popen = lambda *_, **__: sys.exit("started a child")
warm_up._warm([name for name in jit.KERNELS if name.endswith("find_groups")])
print(jit.is_loaded("xdock_fast._solver.kernels.groups.find_groups"))"""


def test_after_compile_nothing_is_compiled_or_loaded_twice():
    assert xdock("compile").stdout == "Every kernel is compiled for this machine.\n"
    run = python(EVERY_METHOD)
    assert (run.stdout, run.stderr) == ("", "")
    added, distinct = python(TWO_AT_ONCE).stdout.split()
    assert int(added) == int(distinct) > 10


def test_compile_says_so_if_it_can_save_nothing(monkeypatch):
    monkeypatch.setattr(jit, "is_on_disk", lambda name: False)
    with pytest.raises(xd.InputError, match="could not be saved; set NUMBA_CACHE_DIR"):
        compile_kernels()


@pytest.mark.parametrize("change", ["sys.frozen = True", "sys.executable = None", "sys.executable = 'qgis-bin.exe'"])
def test_without_an_interpreter_it_compiles_in_process_and_says_how_long(change, tmp_path):
    run = python(FROZEN.format(change=change), NUMBA_CACHE_DIR=tmp_path)
    assert run.stdout == "True\n"
    assert "about 5 seconds, once" in run.stderr


@needs_posix
def test_ctrl_c_while_compiling_exits_cleanly(tmp_path):
    run = subprocess.Popen(
        command("solve", EXAMPLE),
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    wait_until(lambda: children_of(run.pid))
    run.send_signal(signal.SIGINT)
    assert "Traceback" not in run.communicate(timeout=60)[1]
    assert run.returncode == 130


def test_no_kernel_is_compiled_a_second_time_for_other_types():
    day = xd.generate(30, 30, load=1.2, shifts=["0-100", "50-400"])
    for method in ("auto", "rgts"):
        xd.solve(day, method=method, iterations=30)
    xd.solve(day, iterations=1, arrival_spread=1)
    assert {len(kernel.signatures) for name, kernel in jit.KERNELS.items() if name.startswith("xdock_fast")} == {1}
