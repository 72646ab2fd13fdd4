"""Times as people write them, and the whole minutes that they stand for."""
