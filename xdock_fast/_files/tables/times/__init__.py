"""This package turns times, as people write them, into whole minutes."""
