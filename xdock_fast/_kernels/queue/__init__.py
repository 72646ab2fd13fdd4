"""Annealing on the order in which each side serves its jobs."""
