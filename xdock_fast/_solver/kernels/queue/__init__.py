"""This package anneals a priority list for each side, decoded by list scheduling. It uses the tallies of `board`."""
