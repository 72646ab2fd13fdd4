"""Compares the thesis's methods with `auto` across seeds, plots cost against time, and reads a move profile.

./run python examples/compare_methods.py [INSTANCE] [SECONDS]
"""

import sys
from pathlib import Path

import pandas as pd
import plotly.express as px

import xdock_fast as xd

path = sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parent.parent / "instances" / "day-150x150.json"
day, seconds = xd.read(path), float(sys.argv[2]) if len(sys.argv) > 2 else 1.0

results = [
    xd.solve(day, method=method, seed=seed, time_limit=seconds)
    for method in ("rg", "rgts", "auto")
    for seed in range(3)
]
bound = max(result.lower_bound for result in results)
runs = pd.DataFrame(
    {key: getattr(result, key) for key in ("method", "seed", "cost", "seconds_to_best")} for result in results
)
print(f"{day.name}: no plan costs less than {bound}")
print(runs.groupby("method", sort=False)["cost"].agg(["min", "mean", "max"]), end="\n\n")

steps = pd.DataFrame(
    {"method": result.method, "seed": result.seed, "seconds": step.seconds, "cost": step.cost}
    for result in results
    for step in result.history
)
figure = px.line(steps, "seconds", "cost", color="method", line_group="seed", line_shape="hv", log_x=True, log_y=True)
figure.write_html("cost-against-time.html")
print("wrote cost-against-time.html", end="\n\n")

moves = pd.DataFrame(xd.profile(day, method="rgts", time_limit=seconds).as_dict()["moves"]).set_index("name")
moves["gain a millisecond"] = 1e6 * moves["gain"] / (moves["tried"] * moves["nanoseconds"])
print(moves.sort_values("gain a millisecond", ascending=False).round(1).to_string())
