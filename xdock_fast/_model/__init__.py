"""This package holds the problem and its answers, in plain NumPy."""
