"""This package holds the problem and its plans as the solver sees them: arrays, cut and joined."""
