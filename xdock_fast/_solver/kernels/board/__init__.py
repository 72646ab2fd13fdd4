"""The board is a plan as linked lanes, with the changes that every move is made of. It uses only `jit` and `arrays`."""
