"""Primal-dual steps on the LP relaxation, and the Lagrangian bound that its prices prove. Uses no other folder."""
