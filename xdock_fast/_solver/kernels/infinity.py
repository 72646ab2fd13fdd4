"""This module holds what stands for infinity where a real one will not do."""

NEVER = 2**60  # a time after all others; two of them still add up
UNLIMITED = 2**62  # a count or a cost above all others
INFINITE = 1e30  # the same for floats: float32 holds it, and it can be added and subtracted
