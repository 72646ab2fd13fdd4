"""This module says how many cores this process can keep busy."""

import contextlib
import math
import os
from collections.abc import Iterator
from pathlib import Path

# The files that give a quota and its period, by the controller that /proc/self/cgroup names: version 2 names none.
_QUOTA_FILES = {"": ["cpu.max"], "cpu": ["cpu.cfs_quota_us", "cpu.cfs_period_us"]}


def _own_groups(root: Path) -> dict[str, Path]:
    groups: dict[str, Path] = {}
    with contextlib.suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            groups |= dict.fromkeys(controllers.split(","), Path(path.lstrip("/")))
    return groups


def _quotas(root: Path) -> Iterator[float]:
    """Yield the cores of this process's control group and those above it. joblib's count reads only the topmost."""
    groups = _own_groups(root)
    for controller, files in _QUOTA_FILES.items():
        own = groups.get(controller, Path())
        for group in (own, *own.parents):
            folder = root / "sys/fs/cgroup" / controller / group
            with contextlib.suppress(OSError, ValueError):  # no such group, or "max"
                text = " ".join((folder / name).read_text() for name in files)
                quota, period = map(int, text.split())
                if quota > 0 and period > 0:
                    yield quota / period


def allowed_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def usable_cores(root: Path = Path("/")) -> int:
    """Count the cores that this process may run on, or fewer under a container's quota."""
    return min([allowed_cores(), *map(math.ceil, _quotas(root))])
