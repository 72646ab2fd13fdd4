"""This package holds the methods that `auto` is measured against: `rg`, `rgts` and `sa`."""
