"""Primal-dual steps on the LP relaxation find prices, which prove a Lagrangian bound. They use no other folder."""
