"""Seeded random days, in time linear in their size but for one sort."""

import math
from collections.abc import Sequence
from datetime import datetime

import numpy as np

from ._files.tables.shifts import with_shifts
from ._model.clock import UNDATED
from ._model.hours import Shift
from ._model.instance import Instance
from ._model.values import MAX_JOBS, MAX_LINKS, InputError, Ints, shown, whole

_WAVE_PERIOD = 480
_WAVE_SPREAD = 45
_CARGO_AGE = 240  # outbound jobs draw on the arrivals of about this long


def _range(given: tuple[int, int], what: str, least: int) -> tuple[int, int]:
    if not isinstance(given, tuple | list) or len(given) != 2:
        raise InputError(f"{what} must be a pair (least, most), not {shown(given)}")
    low = whole(given[0], f"the least {what}", least, 10**9)
    return low, whole(given[1], f"the most {what}", low, 10**9)


def _arrivals(random: np.random.Generator, count: int, span: float, waves: float) -> Ints:
    even = random.uniform(0, span, count)
    period = min(_WAVE_PERIOD, span)
    crests = (np.floor(even / period) + 0.5) * period
    in_wave = random.normal(crests, _WAVE_SPREAD * period / _WAVE_PERIOD)
    in_wave = np.where(crests < span, in_wave, even)
    return np.sort(np.where(random.random(count) < waves, in_wave, even).clip(0, span)).astype(np.int64)


def _sources(random: np.random.Generator, release: Ints, counts: Ints) -> list[list[int]]:
    if not len(release):
        return [[] for _ in counts]
    newest = np.sort(random.integers(0, len(release), len(counts)))
    oldest = np.searchsorted(release, release[newest] - _CARGO_AGE)
    oldest = np.minimum(oldest, np.maximum(newest + 1 - counts, 0))
    newest = np.maximum(newest, np.minimum(counts, len(release)) - 1)
    return [
        sorted((first + random.choice(last + 1 - first, min(count, last + 1 - first), replace=False)).tolist())
        for first, last, count in zip(oldest.tolist(), newest.tolist(), counts.tolist(), strict=True)
    ]


def generate(
    inbound: int,
    outbound: int,
    *,
    seed: int = 0,
    load: float = 0.8,
    fan_in: tuple[int, int] = (3, 8),
    slack: tuple[int, int] = (10, 90),
    duration: tuple[int, int] = (20, 90),
    waves: float = 0.5,
    teams: int | None = None,
    shifts: Sequence[str | Shift] = (),
) -> Instance:
    """A random day in minutes.

    `load` is the work over what the teams can do while trucks arrive; `waves` is the share of trucks that arrive in
    waves; `teams` is the count on the busier side, by default the square root of its jobs and at most 20. `shifts`
    replace the team counts, and leave the trucks as they are.
    """
    inbound, outbound = whole(inbound, "inbound", 0, MAX_JOBS), whole(outbound, "outbound", 0, MAX_JOBS)
    fan_in, slack, duration = _range(fan_in, "fan-in", 0), _range(slack, "slack", 0), _range(duration, "duration", 1)
    if inbound + outbound > MAX_JOBS or outbound * min(fan_in[1], inbound) > MAX_LINKS:
        raise InputError(f"that is past the limit of {MAX_JOBS:,} jobs and {MAX_LINKS:,} links")
    if not 0.001 <= load <= 1000:
        raise InputError(f"load must be between 0.001 and 1000, not {load}")
    if not 0 <= waves <= 1:
        raise InputError(f"waves must be a share between 0 and 1, not {waves}")
    random = np.random.default_rng(whole(seed, "seed", 0, 2**64))
    busier = max(inbound, outbound, 1)
    teams = min(20, math.isqrt(busier)) if teams is None else whole(teams, "teams", 1, MAX_JOBS)
    span = max(1.0, busier * sum(duration) / 2 / (load * teams))

    def draw(bounds: tuple[int, int], count: int) -> Ints:
        return random.integers(bounds[0], bounds[1] + 1, count)

    release, unloading, loading = (
        _arrivals(random, inbound, span, waves),
        draw(duration, inbound),
        draw(duration, outbound),
    )
    due = release + unloading + draw(slack, inbound)
    sources = _sources(random, release, draw(fan_in, outbound))
    dues, unfed = due.tolist(), _arrivals(random, outbound, span, waves).tolist()
    ready = [max((dues[job] for job in jobs), default=time) for jobs, time in zip(sources, unfed, strict=True)]
    ids = [f"I{job + 1}" for job in range(inbound)]
    day = Instance(
        {"id": ids, "release": release, "duration": unloading, "due": due},
        {
            "duration": loading,
            "due": np.array(ready, dtype=np.int64) + loading + draw(slack, outbound),
            "sources": [[ids[job] for job in jobs] for jobs in sources],
        },
        name=f"generated-{inbound}x{outbound}-{seed}",
        inbound_teams=math.ceil(teams * inbound / busier),
        outbound_teams=math.ceil(teams * outbound / busier),
    )
    if not shifts:
        return day
    has_clock = any(
        isinstance(shift, str) and ":" in shift for shift in ([shifts] if isinstance(shifts, str) else shifts)
    )
    origin = datetime.combine(UNDATED, datetime.min.time()) if has_clock else None
    return with_shifts(day.replace(inbound_teams=None, outbound_teams=None, origin=origin), shifts)
