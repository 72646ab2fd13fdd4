"""Primal-dual steps on the relaxation, and the bound that its prices prove. Uses only `jit` and `arrays`."""
