"""A dock's settings to and from text: in options, in a settings file and in a saved plan."""
