"""The families "day" and "classic" are made in time linear in their size, but for one sort."""

import math
from typing import NamedTuple

import numpy as np

from .._common.values import Ints
from .._model.instance import Instance
from .._model.jobs import Sources

_WAVE_PERIOD = 480  # minutes: one for each shift of eight hours
_WAVE_WIDTH = 45  # the standard deviation of its arrivals
_MOST_USUAL_TEAMS = 20  # a larger day is longer, and no wider
_FEW_SOURCES = 40  # for each job: more are quicker to draw job by job
_BATCH = 4096  # jobs whose sources are drawn at once, within the processor's cache


class Shape(NamedTuple):
    """The fields are as `generate` describes them. Outbound jobs draw on the arrivals of about `cargo_age`."""

    name: str
    load: float
    fan_in: tuple[int, int]
    slack: tuple[int, int]
    duration: tuple[int, int]
    waves: float
    cargo_age: int


SHAPES = {
    "day": Shape("generated", load=0.8, fan_in=(3, 8), slack=(10, 90), duration=(20, 90), waves=0.5, cargo_age=240),
    "classic": Shape("classic", load=0.85, fan_in=(2, 5), slack=(1, 5), duration=(1, 20), waves=0, cargo_age=45),
}


def _arrivals(random: np.random.Generator, count: int, span: float, waves: float) -> Ints:
    even = random.uniform(0, span, count)
    period = min(_WAVE_PERIOD, span)
    crests = (np.floor(even / period) + 0.5) * period
    in_wave = random.normal(crests, _WAVE_WIDTH * period / _WAVE_PERIOD)
    in_wave = np.where(crests < span, in_wave, even)
    arrivals = np.where(random.random(count) < waves, in_wave, even)
    return np.sort(arrivals.clip(0, span)).astype(np.int64)


def _samples_at_once(random: np.random.Generator, sizes: Ints, counts: Ints) -> Ints:
    """Return what `random.choice` would draw for each in turn: by Floyd's algorithm, and then for a shuffle."""
    most = counts.max(initial=0)
    steps = np.arange(2 * most)
    size = sizes[:, None]
    count = counts[:, None]
    highest = np.where(steps < count, size - count + steps, 2 * count - 1 - steps)
    is_drawn = steps < 2 * count - 1
    picks = np.zeros_like(highest)
    picks[is_drawn] = random.integers(0, highest[is_drawn], endpoint=True)
    for step in range(1, most):
        is_taken = (picks[:, :step] == picks[:, step, None]).any(axis=1)
        picks[is_taken, step] = highest[is_taken, step]
    is_pick = steps[:most] < count
    return np.sort(np.where(is_pick, picks[:, :most], size))[is_pick]


def _samples(random: np.random.Generator, sizes: Ints, counts: Ints) -> Ints:
    """Draw, for each size in turn, so many different numbers below it, ascending."""
    if counts.max(initial=0) > _FEW_SOURCES:
        pairs = zip(sizes.tolist(), counts.tolist(), strict=True)
        return np.concatenate([np.sort(random.choice(size, count, replace=False)) for size, count in pairs])
    batches = (slice(first, first + _BATCH) for first in range(0, len(sizes) + 1, _BATCH))
    return np.concatenate([_samples_at_once(random, sizes[batch], counts[batch]) for batch in batches])


def _sources(random: np.random.Generator, release: Ints, counts: Ints, cargo_age: int) -> Sources:
    if not len(release):
        return Sources(np.zeros_like(counts), counts[:0])
    newest = np.sort(random.integers(0, len(release), len(counts)))
    oldest = np.searchsorted(release, release[newest] - cargo_age)
    oldest = np.minimum(oldest, np.maximum(newest + 1 - counts, 0))
    newest = np.maximum(newest, np.minimum(counts, len(release)) - 1)
    sizes = newest + 1 - oldest
    counts = np.minimum(counts, sizes)
    return Sources(counts, np.repeat(oldest, counts) + _samples(random, sizes, counts))


def flowing_day(inbound: int, outbound: int, seed: int, shape: Shape, teams: int | None) -> Instance:
    """Return a day whose busier side has so many teams."""
    random = np.random.default_rng(seed)
    busier = max(inbound, outbound, 1)
    teams = teams or min(_MOST_USUAL_TEAMS, math.isqrt(busier))
    span = max(1.0, busier * sum(shape.duration) / 2 / (shape.load * teams))

    def draw(bounds: tuple[int, int], count: int) -> Ints:
        return random.integers(bounds[0], bounds[1] + 1, count)

    release = _arrivals(random, inbound, span, shape.waves)
    unloading = draw(shape.duration, inbound)
    loading = draw(shape.duration, outbound)
    due = release + unloading + draw(shape.slack, inbound)
    sources = _sources(random, release, draw(shape.fan_in, outbound), shape.cargo_age)
    ready = np.where(sources.counts > 0, 0, _arrivals(random, outbound, span, shape.waves))
    np.maximum.at(ready, np.repeat(np.arange(outbound), sources.counts), due[sources.positions])
    return Instance(
        {"release": release, "duration": unloading, "due": due},
        {"duration": loading, "due": ready + loading + draw(shape.slack, outbound), "sources": sources},
        name=f"{shape.name}-{inbound}x{outbound}-{seed}",
        inbound_teams=math.ceil(teams * inbound / busier),
        outbound_teams=math.ceil(teams * outbound / busier),
    )
