"""This module holds a child process that calls functions for its parent, and that can be ended at any moment.

It is a fresh interpreter, not `multiprocessing`, so the parent may be a notebook or a script without a main guard.
"""

import contextlib
import os
import pickle
import queue
import re
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import IO, Any, TypeVar

Answer = TypeVar("Answer")

_POLL_SECONDS = 0.03  # between two looks at `must_stop`, too short for anyone to feel
_START = "import sys; sys.path[:] = sys.argv[1:]; from xdock_fast._common.child import serve; serve()"
_INTERPRETER = r"(platform-)?(python|pypy)[\d.]*(w|t|d|m|_d|-dbg|-intel64)*(\.exe)?"
_GREETING = b"xdock-fast is listening\n"  # what comes before it was printed as the interpreter started


class ChildError(RuntimeError):
    """The child ended without an answer."""


def can_start_children() -> bool:
    """The executable of a frozen app, or of a host such as uWSGI or QGIS, would run that program again."""
    if not sys.executable or getattr(sys, "frozen", False):
        return False
    names = (os.path.basename(path).lower() for path in (sys.executable, os.path.realpath(sys.executable)))
    return any(re.fullmatch(_INTERPRETER, name) for name in names)


class Child:
    def __init__(self) -> None:
        if not can_start_children():
            raise ChildError("this program has no Python interpreter to start a worker process with")
        # In its own session or group it does not see the terminal's Ctrl-C: the parent decides.
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._has_greeted = False

    def call(self, function: Callable[..., Answer], *arguments: Any, must_stop: Callable[[], bool]) -> Answer:
        """Return the answer of a top-level function. End the child and raise ChildError once `must_stop` says so."""
        replies: list[tuple[bool, Any]] = []
        exchange = threading.Thread(target=self._exchange, args=((function, arguments), replies), daemon=True)
        exchange.start()
        while exchange.is_alive():
            exchange.join(_POLL_SECONDS)
            if must_stop():
                self._process.kill()
        if not replies:
            self.close()
            raise ChildError(f"the worker process ended with code {self._process.returncode}")
        succeeded, answer = replies[0]
        if not succeeded:
            raise answer
        return answer

    def _exchange(self, request: object, replies: list[Any]) -> None:
        assert self._process.stdin and self._process.stdout
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
            self._has_greeted = self._has_greeted or any(line.endswith(_GREETING) for line in self._process.stdout)
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()
            replies.append(pickle.load(self._process.stdout))

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def end(self) -> None:
        """End the process and wait for it. Any thread may do so, even during a call."""
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.end()
        for pipe in (self._process.stdin, self._process.stdout):
            with contextlib.suppress(OSError):
                if pipe:
                    pipe.close()


def _listen(pipe: IO[bytes], requests: "queue.Queue[Any]") -> None:
    """End the child as soon as the parent has gone, however it went."""
    try:
        while True:
            requests.put(pickle.load(pipe))
    finally:
        os._exit(0)


def _taken_over(descriptor: int, mode: str) -> IO[bytes]:
    """Keep a standard stream for the parent alone: all other code finds the null device in its place."""
    own = os.fdopen(os.dup(descriptor), mode)
    os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    return own


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies = _taken_over(1, "wb")  # HiGHS can print there
    pipe = _taken_over(0, "rb")  # on Windows, loading a BLAS hangs while a thread waits on standard input
    replies.write(_GREETING)
    replies.flush()
    requests: queue.Queue[Any] = queue.Queue()
    threading.Thread(target=_listen, args=(pipe, requests), daemon=True).start()
    while True:
        function, arguments = requests.get()
        try:
            reply = (True, function(*arguments))
        except Exception as error:
            reply = (False, error)
        pickle.dump(reply, replies)
        replies.flush()
