"""This package chooses how many teams to hire, by a search for each staff that is tried and bounds on the others."""
