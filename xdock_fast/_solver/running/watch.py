"""Long work runs on a thread of its own, so that the caller's thread is always free for callbacks and Ctrl-C."""

import contextlib
import queue
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

Answer = TypeVar("Answer")

_TICK_SECONDS = 0.025  # a quarter of what `stop` is promised, since a tick may also wait for the GIL


class Watch:
    """`tick` is called often on the caller's thread. `abandon` must make the work end soon."""

    def __init__(self, abandon: Callable[[], None], tick: Callable[[], None] = lambda: None) -> None:
        self._abandon = abandon
        self._tick = tick
        self._calls: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self._ended: Future[None] = Future()

    def over(self, work: Callable[[], Answer]) -> Answer:
        """Return the work's answer.

        An exception on this thread, such as KeyboardInterrupt, abandons it and goes on up.
        """
        with ThreadPoolExecutor(1, "xdock") as thread:
            try:
                working = thread.submit(work)
                working.add_done_callback(lambda _: self._calls.put(lambda: None))
                while not working.done():
                    self._next_call()()
                    self._tick()
            except BaseException:
                self._abandon()
                raise
            finally:
                self._ended.set_result(None)
        return working.result()

    def _next_call(self) -> Callable[[], None]:
        try:
            return self._calls.get(timeout=_TICK_SECONDS)
        except queue.Empty:
            return lambda: None

    def call(self, callback: Callable[[], object]) -> None:
        """Have the work wait until the caller's thread has made this call, so that timing has no say in a result."""
        made: Future[None] = Future()

        def make() -> None:
            callback()
            made.set_result(None)

        self._calls.put(make)
        wait([made, self._ended], return_when="FIRST_COMPLETED")


@contextlib.contextmanager
def first_ctrl_c(action: Callable[[], None]) -> Iterator[None]:
    """The first Ctrl-C only takes this action, and a second one interrupts as usual."""
    if threading.current_thread() is not threading.main_thread() or not callable(signal.getsignal(signal.SIGINT)):
        yield
        return

    def on_signal(*_: object) -> None:
        action()
        signal.signal(signal.SIGINT, usual)

    usual = signal.signal(signal.SIGINT, on_signal)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
