"""A live day: the teams that begun and frozen work takes, and the dock that is left to plan."""
