"""This package holds local search on one board: first plans, construction, annealing and tabu search."""
