"""This package finds the teams that a live day's begun and frozen work takes, and the dock that is left to plan."""
