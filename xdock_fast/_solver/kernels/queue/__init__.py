"""Annealing on a priority list for each side, decoded by list scheduling. Uses the tallies of `board`."""
