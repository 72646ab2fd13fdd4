"""The moves, and the searches that make them. Uses `board`."""
