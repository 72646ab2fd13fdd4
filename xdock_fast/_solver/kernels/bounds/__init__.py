"""This package holds lower bounds that need no grid. It uses `list_scheduling`, `duty` and `heap`."""
