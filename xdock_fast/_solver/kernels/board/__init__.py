"""A plan as linked lanes, and the changes to it that every move is made of. Uses only `jit` and `arrays`."""
