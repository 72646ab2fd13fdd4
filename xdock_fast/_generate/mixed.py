"""This module makes "waves", and "mixed", whose features are drawn independently so that every pair of them meets.

Every draw, and their order, is part of what a seed means.
"""

import math
from random import Random
from typing import Any, NamedTuple

from .._model.clock import DAY
from .._model.instance import Instance

Entry = dict[str, Any]  # a job, a break or a shift, with the keys of an instance file

MOST_SOURCES = 35  # of a truck, on average: the largest share of the largest wave
_MOST_TRAILERS = 200  # a day; a wave has half as many
_LEAST_TRAILERS = 40
_WAVE_PERIOD = 720  # minutes
_TIGHT_WAVE = 380, 460  # minutes of work for the teams of "waves", with which even a small day has late trucks
_WAVE_HOURS = 600  # minutes that the dock must still be open for a wave to come
_LAST_ARRIVAL = 240  # minutes before it closes
_BY_THE_MINUTE = "release", "duration", "due", "due_from", "last_call", "start", "end", "team_cost", "miss_cost"
_SHIFT_HOURS = {
    "three": [(0, 8), (8, 16), (16, 24)],
    "closed at night": [(0, 8), (8, 16)],
    "overlapping": [(0, 8), (2, 6), (8, 16), (10, 14), (16, 24)],
    "two-hour": [(hour, hour + 2) for hour in range(0, 24, 2)],
}
_CHOICES: dict[str, tuple[Any, ...]] = {
    "days": (1, 1, 1, 2, 5, 7),
    "arrivals": ("steady", "rushes", "slots", "waves", "waves"),
    "durations": ("even", "even", "pallets", "floor loads"),
    "costs": ("thesis", "thesis", "free earliness", "free earliness", "symmetric", "own rates"),
    "staff": ("fixed", "fixed", "chosen", "fixed shifts", "chosen shifts", "chosen shifts"),
    "shifts": ("three", "three", "closed at night", "overlapping", "two-hour"),
    "breaks": ("none", "none", "lunch", "frequent", "staggered"),
    "extra": ("none", "none", "none", "seconds", "any time", "transfer"),
}


class Size(NamedTuple):
    inbound: int
    outbound: int


class Features(NamedTuple):
    days: int = 1
    arrivals: str = "waves"
    durations: str = "even"
    costs: str = "thesis"
    staff: str = "fixed"
    shifts: str = "three"  # if the staff has any
    breaks: str = "none"
    extra: str = "none"
    wave_work: tuple[int, int] = (250, 330)  # minutes for which a wave keeps the teams busy

    @property
    def hours(self) -> list[tuple[int, int]]:
        return _SHIFT_HOURS[self.shifts] if "shifts" in self.staff else []

    @property
    def open_minutes(self) -> int:
        return 60 * self.hours[-1][1] if self.hours else DAY

    @property
    def openings(self) -> list[int]:
        """Return when each day, or each wave, begins."""
        in_a_day = range(0, self.open_minutes - _WAVE_HOURS, _WAVE_PERIOD) if self.arrivals == "waves" else [0]
        return [DAY * day + later for day in range(self.days) for later in in_a_day]


class _Trucks:
    """It draws the jobs."""

    def __init__(self, random: Random, features: Features) -> None:
        self._random = random
        self._features = features
        self.inbound: list[Entry] = []
        self.outbound: list[Entry] = []

    def _duration(self) -> int:
        random = self._random
        if self._features.durations == "pallets":
            return random.choice((22, 28, 34, 40, 46, 49, 49, 55))
        if self._features.durations == "floor loads" and random.random() < 0.1:
            return random.randint(120, 210)
        return random.randint(20, 90)

    def _arrival(self) -> int:
        random = self._random
        last = self._features.open_minutes - _LAST_ARRIVAL
        if self._features.arrivals == "slots":
            return 60 * random.randrange(last // 60)
        if self._features.arrivals == "rushes":
            centre = random.choice((0.2, 0.2, 0.7)) * last
            if random.random() < 0.6:
                return min(last, max(0, round(random.gauss(centre, 70))))
        return random.randrange(last)

    def _add_trailer(self, **job: int) -> None:
        self.inbound.append({"id": f"I{len(self.inbound) + 1}", **job})

    def _add_truck(self, duration: int, due: int, sources: list[Entry]) -> None:
        names = [source["id"] for source in sources]
        self.outbound.append({"id": f"O{len(self.outbound) + 1}", "duration": duration, "due": due, "sources": names})

    def _recent_trailers(self, trailers: list[Entry]) -> list[Entry]:
        if not trailers:
            return []
        last = self._random.randrange(len(trailers))
        recent = trailers[max(0, last - len(trailers) // 5) : last]
        return [trailers[last], *self._random.sample(recent, min(len(recent), self._random.randint(1, 7)))]

    def add_day(self, opens: int, trailers: int, trucks: int | None) -> None:
        """Each truck takes freight from a few recent trailers."""
        random = self._random
        first = len(self.inbound)
        for release in sorted(opens + self._arrival() for _ in range(trailers)):
            duration = self._duration()
            self._add_trailer(release=release, duration=duration, due=release + duration + random.randint(10, 120))
        own = self.inbound[first:]
        for _ in range(round(trailers * random.uniform(0.7, 1.1)) if trucks is None else trucks):
            sources = self._recent_trailers(own)
            ready = max(source["due"] for source in sources) if sources else opens + self._arrival()
            duration = self._duration()
            self._add_truck(duration, ready + duration + random.randint(10, 90), sources)

    def add_wave(self, opens: int, trailers: int, trucks: int) -> None:
        """Trailers come together, and each truck takes freight from many of them."""
        random = self._random
        first = len(self.inbound)
        chance = random.uniform(0.1, 0.35)
        for _ in range(trailers):
            release = opens + random.randint(0, 60)
            self._add_trailer(release=release, duration=self._duration(), due=opens + 450, earliness_cost=0)
        own = self.inbound[first:]
        for _ in range(trucks):
            duration = self._duration()
            sources = [trailer for trailer in own if random.random() < chance]
            self._add_truck(duration, opens + duration + random.randint(190, 480), sources)

    def add_all(self, size: Size | None) -> None:
        """A given size is shared evenly among the days or waves."""
        features = self._features
        usual = self._random.randint(_LEAST_TRAILERS, _MOST_TRAILERS if features.days < 5 else 120)
        openings = features.openings
        for place, opens in enumerate(openings):
            shares = [len(range(place, count, len(openings))) for count in size or ()]
            if features.arrivals == "waves":
                self.add_wave(opens, *(shares or (usual // 2, usual // 2)))
            else:
                self.add_day(opens, *(shares or (usual, None)))

    def teams(self) -> Entry:
        """Return counts that are busy for a drawn share of the time."""
        features = self._features
        busy_minutes = features.open_minutes * features.days * self._random.uniform(0.55, 0.85)
        if features.arrivals == "waves":
            busy_minutes = len(features.openings) * self._random.uniform(*features.wave_work)
        work = {"inbound_teams": self.inbound, "outbound_teams": self.outbound}
        return {key: math.ceil(sum(job["duration"] for job in jobs) / busy_minutes) for key, jobs in work.items()}

    def rates(self) -> Entry:
        """Return the day's, and give jobs their own where the features say so."""
        random = self._random
        features = self._features
        rates = {"free earliness": (0, random.choice((2, 10, 100))), "symmetric": (1, 1)}.get(features.costs, (1, 100))
        for job in self.inbound + self.outbound:
            if features.costs == "own rates":
                job.setdefault("earliness_cost", random.randint(1, 5))
                job["tardiness_cost"] = random.randint(2, 20)
            if features.extra == "any time" and random.random() < 0.1:
                job["due"] += 30 * DAY
                job["earliness_cost"] = 0
        return {"earliness_cost": rates[0], "tardiness_cost": rates[1]}


def _breaks(kind: str, start: int, end: int) -> list[Entry]:
    if kind == "none":
        return []
    if kind == "frequent":
        return [{"start": at, "end": at + 15} for at in range(start + 225, end - 15, 240)]
    return [{"start": at, "end": at + 30} for at in range(start + 240, end - 30, 480)]


def _breaks_of_the_day(features: Features, most_teams: int) -> list[Entry]:
    breaks = _breaks(features.breaks, 0, DAY * (features.days + 1))
    if features.breaks != "staggered":
        return breaks
    groups = [list(range(first, 3 * max(most_teams, 1) + 1, 3)) for first in (1, 2, 3)]
    return [
        {"start": pause["start"] + 30 * turn, "end": pause["end"] + 30 * turn, "teams": teams}
        for pause in breaks
        for turn, teams in enumerate(groups)
    ]


def _shifts(features: Features, counts: Entry, team_cost: int) -> list[Entry]:
    """Shifts of four hours are helpers, with a third of the teams."""
    shifts = []
    for day in range(features.days):
        for first, last in features.hours:
            hours = {"start": DAY * day + 60 * first, "end": DAY * day + 60 * last}
            own = {key: max(1, count // 3) for key, count in counts.items()} if last - first == 4 else counts
            wage = team_cost * (last - first) // 8
            shifts.append({**hours, **own, "team_cost": wage, "breaks": _breaks(features.breaks, **hours)})
    return shifts


def _in_seconds(random: Random, value: Any) -> Any:
    """All of a job's times get the same odd seconds."""
    if isinstance(value, list):
        return [_in_seconds(random, entry) for entry in value]
    if not isinstance(value, dict):
        return value
    odd = random.randrange(60) if "id" in value else 0
    scaled = {}
    for key, entry in value.items():
        scaled[key] = 60 * entry + odd if key in _BY_THE_MINUTE else _in_seconds(random, entry)
    return scaled


def _add_windows(day: Entry, random: Random, share: float) -> None:
    """Give this share of the jobs a due window, and as many a last call. Its draws are its own, so all else stays."""
    widest = random.choice((15, 30, 60, 120))
    furthest_call = random.choice((0, 15, 60))
    minutes_late = random.choice((10, 60, 240))  # that cost as much as a miss
    day["miss_cost"] = minutes_late * day["tardiness_cost"]
    for job in day["inbound"] + day["outbound"]:
        if random.random() < share:
            job["due_from"] = job["due"] - random.randint(widest // 2, widest)
        if random.random() < share:
            job["last_call"] = job["due"] + random.randint(0, furthest_call)


def _day(name: str, random: Random, features: Features, size: Size | None, windows: float = 0) -> Instance:
    trucks = _Trucks(random, features)
    trucks.add_all(size)
    teams = trucks.teams()
    given = {"name": name, **trucks.rates(), "inbound": trucks.inbound, "outbound": trucks.outbound}
    given["team_cost"] = random.choice((480, 1000)) * (1 if features.hours else 3 * features.days)
    given["transfer_time"] = 15 if features.extra == "transfer" else 0
    counts = teams if features.staff.startswith("fixed") else {}
    if features.hours:
        given["shifts"] = _shifts(features, counts, given["team_cost"])
    else:
        given |= {**counts, "breaks": _breaks_of_the_day(features, max(teams.values()))}
    if windows:
        _add_windows(given, Random(f"windows {name}"), windows)
        given["name"] += "-windows"
    return Instance(**(_in_seconds(random, given) if features.extra == "seconds" else given))


def _fitted(features: Features, size: Size) -> Features:
    """Return them with as many days as keep each day or wave at its usual size. A larger day is longer, not wider."""
    a_day = len(features._replace(days=1).openings) * _MOST_TRAILERS // (2 if features.arrivals == "waves" else 1)
    return features._replace(
        days=max(1, math.ceil(max(size) / a_day), min(features.days, max(size) // _LEAST_TRAILERS))
    )


def _drawn(seed: int) -> tuple[Random, Features]:
    random = Random(f"mixed {seed}")
    return random, Features(**{name: random.choice(choices) for name, choices in _CHOICES.items()})


def features_of(seed: int) -> Features:
    return _drawn(seed)[1]


def mixed_day(seed: int, size: Size | None, windows: float) -> Instance:
    random, features = _drawn(seed)
    if not size:
        return _day(f"mixed-{seed}", random, features, None, windows)
    return _day(f"mixed-{size.inbound}x{size.outbound}-{seed}", random, _fitted(features, size), size, windows)


def wave_day(seed: int, size: Size) -> Instance:
    features = _fitted(Features(wave_work=_TIGHT_WAVE), size)
    return _day(f"waves-{size.inbound}x{size.outbound}-{seed}", Random(f"waves {seed}"), features, size)
