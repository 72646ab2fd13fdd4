"""This package reads and writes a dock's settings: in options, in a settings file and in a saved plan."""
