"""This package holds waves of trailers, on which the links decide: cutting them, their queues, and their bound."""
