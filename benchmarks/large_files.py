"""1,000,000 jobs through the commands, beside what `json.load` takes on the instance. Prints a Markdown table."""

import subprocess
import sys
import tempfile
import time

from tables import print_table

_ROUNDS = 3
_XDOCK = "-m", "xdock_fast"
_COMMANDS = {
    "`generate`": (*_XDOCK, "generate", "--inbound", "500000", "--outbound", "500000", "--output", "day.json"),
    "`solve --iterations 0`": (*_XDOCK, "solve", "day.json", "--iterations", "0", "--output", "plan.json"),
    "`check`": (*_XDOCK, "check", "day.json", "plan.json"),
}
_LOADING = """
import json, time
began = time.perf_counter()
day = json.load(open("day.json"))
print(time.perf_counter() - began)"""


def _output(arguments: tuple[str, ...], folder: str) -> bytes:
    return subprocess.run([sys.executable, *arguments], cwd=folder, stdout=subprocess.PIPE, check=True).stdout


def _seconds(arguments: tuple[str, ...], folder: str) -> float:
    began = time.perf_counter()
    _output(arguments, folder)
    return time.perf_counter() - began


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        seconds = {name: min(_seconds(command, folder) for _ in range(_ROUNDS)) for name, command in _COMMANDS.items()}
        loading = min(float(_output(("-c", _LOADING), folder)) for _ in range(_ROUNDS))
    seconds |= {"all three": sum(seconds.values()), "`json.load`": loading}
    rows = [(name, f"{taken:.1f}", f"{taken / loading:.1f}") for name, taken in seconds.items()]
    print_table(("Work", "Seconds", "Times `json.load`"), rows)


if __name__ == "__main__":
    main()
