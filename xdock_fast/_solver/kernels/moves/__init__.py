"""This package holds the moves, and the searches that make them. It uses `board`."""
