"""Switches each part of `auto` off in turn, and shows what cost and gap lose on the days on which it is used."""

import argparse
import re

import numpy as np

from ..tables import percent, print_table
from .parts import PARTS
from .trials import Baseline, add_options, standard_error, trials_for, workers

HEADINGS = "Without", "Solves changed", "Cost", "Worst cost", "Gap", "Worst gap"


def _mean(losses: np.ndarray) -> str:
    return percent(losses.mean()) + (f" ± {percent(standard_error(losses))}" if len(losses) > 1 else "")


def row(part: str, losses: np.ndarray) -> tuple[object, ...]:
    """The work clock repeats, so a solve that does not use the part ends exactly as before."""
    cost, gap = losses[:, losses.any(axis=0)]
    if not len(cost):
        return part, 0, "", "", "", ""
    return part, len(cost), _mean(cost), percent(np.expm1(cost.max())), _mean(gap), percent(gap.max())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_options(parser, fresh=30, work=[1])
    parser.add_argument("--match", default="", help="a regular expression for the parts' names")
    asked = parser.parse_args()
    with workers() as pool:
        baseline = Baseline(pool, trials_for(asked, asked.first_seed))
        parts = (part for part in PARTS if re.search(asked.match, part))
        print_table(HEADINGS, (row(part, baseline.losses(PARTS[part])) for part in parts))


if __name__ == "__main__":
    main()
