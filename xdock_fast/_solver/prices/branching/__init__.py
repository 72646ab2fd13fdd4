"""This package holds branch and bound on the jobs' windows, with the relaxation as its bound."""
