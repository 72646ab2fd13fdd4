"""Where the tests' files are."""

import csv
from pathlib import Path

ROOT = Path(__file__).parents[2]
INSTANCES = ROOT / "instances"
EXAMPLE = INSTANCES / "example-4x3.json"


def sample(name):
    """The one file of this name in tests/data."""
    (path,) = (ROOT / "tests" / "data").glob(f"*/{name}")
    return path


def saved(path):
    with path.open(newline="") as table:
        return list(csv.DictReader(table))
