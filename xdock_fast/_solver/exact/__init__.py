"""This package holds integer models, and the calls to HiGHS that prove optima with them."""
