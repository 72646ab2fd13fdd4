"""This module holds the `xdock` command's first step."""

import os
import signal

_INTERRUPTED = 130


def main() -> None:
    """Until the imports are done, Ctrl-C ends the process at once, since a library may turn it into any error."""
    usual = signal.getsignal(signal.SIGINT)
    if callable(usual):
        signal.signal(signal.SIGINT, lambda *_: os._exit(_INTERRUPTED))
    from . import _cli

    if callable(usual):
        signal.signal(signal.SIGINT, usual)
    _cli.main()


if __name__ == "__main__":
    main()
