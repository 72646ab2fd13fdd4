"""This module fills a page's template, so that all of a user's text stays text."""

from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined


def filled(template: str, /, **values: Any) -> str:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.filters["grouped"] = "{:,}".format
    return environment.from_string(files(__package__).joinpath(template).read_text(encoding="utf-8")).render(values)
