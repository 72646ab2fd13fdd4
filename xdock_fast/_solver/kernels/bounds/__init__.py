"""Lower bounds and time windows that need no grid. Uses `list_scheduling`, `duty` and `heap`."""
