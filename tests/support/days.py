"""Small random days."""

import numpy as np
from hypothesis import strategies as st

import xdock_fast as xd

SIDES = ("inbound", "outbound")

seeds = st.integers(0, 2**32)


def add_windows(seed, jobs, scale=1):
    """On half of all days, give jobs due windows, and last calls on either side of their due times."""
    random = np.random.default_rng([seed, 1])
    if random.random() < 0.5:
        return
    for job in jobs:
        if random.random() < 0.6:
            job["due_from"] = job["due"] - int(random.integers(0, 5 * scale))
        if random.random() < 0.6:
            job["last_call"] = job["due"] + int(random.integers(-4 * scale, 4 * scale))
            job["miss_cost"] = int(random.choice([1, 7, 40])) * scale


def random_day(seed, most_jobs=5, *, breaks=False, chosen=False, scale=1, windows=True, **settings):
    """A small day that mixes every feature. `scale` stretches its times, with some noise."""
    random = np.random.default_rng(seed)

    def draw(low, high):
        return int(random.integers(low, high + 1))

    def time(low, high):
        return draw(low, high) * scale + draw(0, scale - 1)

    count = draw(max(1, most_jobs - 3), most_jobs)
    inbound_count = draw(0, count) if draw(0, 3) == 0 else (count + 1) // 2
    span = 2 + count
    sides = {side: [] for side in SIDES}
    for number in range(count):
        side = SIDES[number >= inbound_count]
        job = {"id": f"J{number}", "duration": time(1, 4), "due": time(0, span) + 3 * scale * (side == "outbound")}
        if draw(0, 1):
            job["release"] = time(0, span - 2)
        if draw(0, 1):
            job |= {"earliness_cost": draw(0, 4), "tardiness_cost": draw(0, 9)}
        if side == "outbound":
            job["sources"] = [source["id"] for source in sides["inbound"] if random.random() < 2.5 / (count + 1)]
        sides[side].append(job)
    if windows:
        add_windows(seed, [*sides["inbound"], *sides["outbound"]], scale)
    pauses = []
    for _ in range(draw(1, 3) if breaks else 0):
        start = time(0, span)
        pause = {"start": start, "end": start + time(1, 3)}
        pauses.append(
            pause
            | ({"side": SIDES[draw(0, 1)]} if draw(0, 1) else {})
            | ({"teams": [draw(1, 2)]} if draw(0, 2) else {})
        )
    most_teams = 2 + count // 12
    teams = {} if chosen else {f"{side}_teams": draw(1, most_teams) for side in SIDES}
    costs = {"tardiness_cost": draw(1, 20), "team_cost": (0, 3, 12, 10**6)[draw(0, 3)]}
    return xd.Instance(
        **sides, **{**teams, **costs, "transfer_time": time(0, 2) * draw(0, 1), "breaks": pauses, **settings}
    )


def wave_day(seed, most_jobs=5, **settings):
    """A tiny day on which the links decide: trailers that arrive together, and trucks that need most of them."""
    random = np.random.default_rng(seed)
    inbound_count = int(random.integers(2, most_jobs - 1))
    inbound = [
        {
            "id": f"I{number}",
            "release": int(random.integers(0, 3)),
            "duration": int(random.integers(1, 5)),
            "due": int(random.integers(4, 10)),
            "earliness_cost": int(random.random() < 0.2),
            "tardiness_cost": int(random.integers(1, 3)),
        }
        for number in range(inbound_count)
    ]
    outbound = [
        {
            "id": f"O{number}",
            "duration": int(random.integers(1, 4)),
            "due": int(random.integers(3, 9)),
            "tardiness_cost": int(random.integers(1, 10)),
            "sources": [source["id"] for source in inbound if random.random() < 0.6],
        }
        for number in range(most_jobs - inbound_count)
    ]
    add_windows(seed, inbound + outbound)
    teams = {f"{side}_teams": int(random.integers(1, 3)) for side in SIDES}
    return xd.Instance(inbound, outbound, **teams | {"transfer_time": int(random.integers(0, 2))} | settings)


def shift_day(seed, most_jobs=4, *, chosen=False):
    """A small day with overlapping shifts, gaps between them, and breaks of both kinds."""
    arguments = as_dicts(random_day(seed, most_jobs, breaks=seed % 2, chosen=True))
    random = np.random.default_rng(seed)
    shifts = []
    for _ in range(random.integers(1, 3 if chosen else 5)):
        start = int(random.integers(-1, 9))
        length = int(random.integers(1, 8))
        shift = {"start": start, "end": start + length, "team_cost": [None, 0, 2, 30][random.integers(4)]}
        shift["breaks"] = [{"start": start + 1, "end": start + 2}] if length > 1 and random.random() < 0.3 else []
        shifts.append(shift | ({} if chosen else {f"{side}_teams": int(random.integers(0, 3)) for side in SIDES}))
    last = max(shifts, key=lambda shift: shift["end"])
    last |= {} if chosen else {f"{side}_teams": max(1, last[f"{side}_teams"]) for side in SIDES}
    breaks = [pause for pause in arguments["breaks"] if not pause.teams]
    return xd.Instance(**arguments | {"shifts": shifts, "breaks": breaks, "team_cost": 5})


def as_dicts(day):
    """The arguments that would build the day again."""
    jobs = [
        {
            "id": day.ids[job],
            **{key: int(getattr(day, key)[job]) for key in ("release", "duration", "due")},
            **({"due_from": int(day.due_from[job])} if day.due_from[job] < day.due[job] else {}),
            **({} if day.last_call[job] is None else {"last_call": day.last_call[job]}),
            "miss_cost": int(day.miss_costs[job]),
            "earliness_cost": int(day.earliness_costs[job]),
            "tardiness_cost": int(day.tardiness_costs[job]),
            **(
                {"sources": [day.ids[source] for source in day.link_source[day.link_target == job]]}
                if job >= day.inbound_count
                else {}
            ),
        }
        for job in range(len(day))
    ]
    keys = ("name", "team_cost", "inbound_teams", "outbound_teams", "transfer_time", "breaks", "origin")
    return {
        "inbound": jobs[: day.inbound_count],
        "outbound": jobs[day.inbound_count :],
        **{key: getattr(day, key) for key in keys},
    }
