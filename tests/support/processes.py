"""Ways to run the command and other processes."""

import functools
import gc
import io
import logging
import os
import re
import shlex
import subprocess
import sys
import time
from contextlib import redirect_stderr, redirect_stdout

import pytest
import typer

from xdock_fast._cli import main

needs_posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX: signals, a terminal, ps or bash")
_built_once = functools.cache(typer.main.get_command)  # building the options takes longer than most commands


def command(*arguments):
    return [sys.executable, "-m", "xdock_fast", *map(str, arguments)]


def xdock(*arguments, cwd="."):
    """Runs the command in this process, which spares loading the solver again."""
    out, errors = io.StringIO(), io.StringIO()
    with pytest.MonkeyPatch.context() as patch, redirect_stdout(out), redirect_stderr(errors):
        patch.chdir(cwd)
        patch.setattr(sys, "argv", ["xdock", *map(str, arguments)])
        patch.setattr(logging.getLogger("xdock_fast"), "handlers", [])
        patch.setattr(typer.main, "get_command", _built_once)
        patch.setattr(gc, "freeze", lambda: None)
        with pytest.raises(SystemExit) as ending:
            main()
    return subprocess.CompletedProcess(arguments, ending.value.code, out.getvalue(), errors.getvalue())


def xdock_process(*arguments, **options):
    return subprocess.run(command(*arguments), capture_output=True, text=True, timeout=300, **options)


def python(code, *arguments, **environment):
    """Runs the code in a fresh interpreter, which must succeed."""
    run = subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)],
        env=os.environ | {key: str(value) for key, value in environment.items()},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert run.returncode == 0, run.stderr
    return run


def children_of(pid):
    listing = subprocess.run(["ps", "-A", "-ww", "-o", "pid=,ppid=,args="], capture_output=True, text=True).stdout
    processes = (line.split(maxsplit=2) for line in listing.splitlines() if "_common.child" in line)
    return [int(own) for own, parent, _ in processes if int(parent) == pid]


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return found


class SameProcess:
    """Spares each of many tiny models a new interpreter."""

    def call(self, function, *arguments, must_stop):
        return function(*arguments)

    def close(self):
        pass

    end = close


def pasted(message):
    """The options that a message ends with, as a shell would split them."""
    ending = re.search(r"""( --[a-z-]+ ("[^"]*"|'[^']*'|[^\s"'])+)+$""", message.strip().splitlines()[-1])
    return shlex.split(ending[0]) if ending else []
