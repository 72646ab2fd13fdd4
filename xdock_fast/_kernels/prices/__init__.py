"""Primal-dual steps on the relaxation, and the bound that its prices prove. Uses nothing of `board` or `moves`."""
