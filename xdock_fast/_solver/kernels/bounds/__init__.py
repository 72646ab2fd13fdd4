"""Lower bounds that need no grid. Uses `list_scheduling`, `duty` and `heap`."""
