"""Days whose features are drawn independently, so that every pair of them meets. Each seed gives one day."""

import math
import random

DAY = 1440
FEATURES = {
    "days": (1, 1, 1, 2, 5, 7),
    "arrivals": ("steady", "rushes", "slots", "waves", "waves"),
    "durations": ("even", "even", "pallets", "floor loads"),
    "costs": ("thesis", "thesis", "free earliness", "free earliness", "symmetric", "own rates"),
    "staff": ("fixed", "fixed", "chosen", "fixed shifts", "chosen shifts", "chosen shifts"),
    "shifts": ("three", "three", "closed at night", "overlapping", "two-hour"),
    "breaks": ("none", "none", "lunch", "frequent", "staggered"),
    "extra": ("none", "none", "none", "seconds", "any time", "transfer"),
}
SHIFT_HOURS = {
    "three": [(0, 8), (8, 16), (16, 24)],
    "closed at night": [(0, 8), (8, 16)],
    "overlapping": [(0, 8), (2, 6), (8, 16), (10, 14), (16, 24)],
    "two-hour": [(hour, hour + 2) for hour in range(0, 24, 2)],
}
TIMES = ("release", "duration", "due", "start", "end")


def duration(rng, kind):
    if kind == "pallets":
        return rng.choice((22, 28, 34, 40, 46, 49, 49, 55))
    return rng.randint(120, 210) if kind == "floor loads" and rng.random() < 0.1 else rng.randint(20, 90)


def arrival(rng, kind, open_minutes):
    last = open_minutes - 240
    if kind == "rushes":
        centre = rng.choice((0.2, 0.2, 0.7)) * last
        return min(last, max(0, round(rng.gauss(centre, 70)))) if rng.random() < 0.6 else rng.randrange(last)
    return 60 * rng.randrange(last // 60) if kind == "slots" else rng.randrange(last)


def flowing_day(rng, drawn, opens, count, open_minutes, inbound, outbound):
    """Each truck takes freight from a few recent trailers."""
    first = len(inbound)
    for release in sorted(opens + arrival(rng, drawn["arrivals"], open_minutes) for _ in range(count)):
        work = duration(rng, drawn["durations"])
        inbound.append(
            {
                "id": f"I{len(inbound) + 1}",
                "release": release,
                "duration": work,
                "due": release + work + rng.randint(10, 120),
            }
        )
    for _ in range(round(count * rng.uniform(0.7, 1.1))):
        last = rng.randrange(first, len(inbound))
        recent = inbound[max(first, last - count // 5) : last]
        sources = [inbound[last], *rng.sample(recent, min(len(recent), rng.randint(1, 7)))]
        work = duration(rng, drawn["durations"])
        due = max(job["due"] for job in sources) + work + rng.randint(10, 90)
        outbound.append(
            {"id": f"O{len(outbound) + 1}", "duration": work, "due": due, "sources": [job["id"] for job in sources]}
        )


def wave(rng, drawn, opens, count, inbound, outbound):
    """Trailers come together, and each truck takes freight from many of them."""
    first, chance = len(inbound), rng.uniform(0.1, 0.35)
    for _ in range(count):
        job = {"release": opens + rng.randint(0, 60), "duration": duration(rng, drawn["durations"]), "due": opens + 450}
        inbound.append({"id": f"I{len(inbound) + 1}", **job, "earliness_cost": 0})
    for _ in range(count):
        work = duration(rng, drawn["durations"])
        sources = [job["id"] for job in inbound[first:] if rng.random() < chance]
        outbound.append(
            {
                "id": f"O{len(outbound) + 1}",
                "duration": work,
                "due": opens + work + rng.randint(190, 480),
                "sources": sources,
            }
        )


def pauses(kind, start, end):
    if kind == "frequent":
        return [{"start": at, "end": at + 15} for at in range(start + 225, end - 15, 240)]
    return [{"start": at, "end": at + 30} for at in range(start + 240, end - 30, 480)] if kind != "none" else []


def staffed(made, drawn, teams, hours):
    counts = {"inbound_teams": teams[0], "outbound_teams": teams[1]} if drawn["staff"].startswith("fixed") else {}
    if not hours:
        made |= counts
        made["breaks"] = pauses(drawn["breaks"], 0, DAY * (drawn["days"] + 1))
        if drawn["breaks"] == "staggered":
            groups = [list(range(first, 3 * max(teams) + 1, 3)) for first in (1, 2, 3)]
            made["breaks"] = [
                {"start": pause["start"] + 30 * k, "end": pause["end"] + 30 * k, "teams": group}
                for pause in made["breaks"]
                for k, group in enumerate(groups)
            ]
        return
    made["shifts"] = []
    for day in range(drawn["days"]):
        for first, last in hours:
            start, end = DAY * day + 60 * first, DAY * day + 60 * last
            own = {key: max(1, count // 3) for key, count in counts.items()} if last - first == 4 else counts
            wage = made["team_cost"] * (last - first) // 8
            made["shifts"].append(
                {"start": start, "end": end, "team_cost": wage, "breaks": pauses(drawn["breaks"], start, end), **own}
            )


def in_seconds(rng, value):
    if isinstance(value, list):
        return [in_seconds(rng, item) for item in value]
    if not isinstance(value, dict):
        return value
    jitter = rng.randrange(60) if "id" in value else 0
    scaled = {
        key: 60 * item + (jitter if key != "team_cost" else 0)
        for key, item in value.items()
        if key in (*TIMES, "team_cost")
    }
    return {key: scaled[key] if key in scaled else in_seconds(rng, item) for key, item in value.items()}


def day(seed):
    """Return the day as the JSON of an instance, and its features."""
    rng = random.Random(f"mixed {seed}")
    drawn = {name: rng.choice(options) for name, options in FEATURES.items()}
    hours = SHIFT_HOURS[drawn["shifts"]] if "shifts" in drawn["staff"] else None
    if not hours:
        del drawn["shifts"]
    elif drawn["breaks"] == "staggered":
        drawn["breaks"] = "lunch"
    open_minutes = 60 * hours[-1][1] if hours else DAY
    count, inbound, outbound = rng.randint(40, 200 if drawn["days"] < 5 else 120), [], []
    for opens in range(0, DAY * drawn["days"], DAY):
        if drawn["arrivals"] == "waves":
            for later in range(0, open_minutes - 600, 720):
                wave(rng, drawn, opens + later, count // 2, inbound, outbound)
        else:
            flowing_day(rng, drawn, opens, count, open_minutes, inbound, outbound)
    busy_minutes = open_minutes * drawn["days"] * rng.uniform(0.55, 0.85)
    if drawn["arrivals"] == "waves":
        busy_minutes = len(inbound) // (count // 2) * rng.uniform(250, 330)
    teams = [math.ceil(sum(job["duration"] for job in side) / busy_minutes) for side in (inbound, outbound)]
    rates = {"free earliness": (0, rng.choice((2, 10, 100))), "symmetric": (1, 1)}.get(drawn["costs"], (1, 100))
    for job in inbound + outbound:
        if drawn["costs"] == "own rates":
            job |= {
                "earliness_cost": job.get("earliness_cost", rng.randint(1, 5)),
                "tardiness_cost": rng.randint(2, 20),
            }
        if drawn["extra"] == "any time" and rng.random() < 0.1:
            job |= {"due": job["due"] + 30 * DAY, "earliness_cost": 0}
    made = {
        "format": "xdock-instance",
        "version": 1,
        "name": f"mixed-{seed}",
        "earliness_cost": rates[0],
        "tardiness_cost": rates[1],
    }
    made |= {
        "team_cost": rng.choice((480, 1000)) * (1 if hours else 3 * drawn["days"]),
        "inbound": inbound,
        "outbound": outbound,
    }
    made["transfer_time"] = 15 * (drawn["extra"] == "transfer")
    staffed(made, drawn, teams, hours)
    return (in_seconds(rng, made) if drawn["extra"] == "seconds" else made), drawn
