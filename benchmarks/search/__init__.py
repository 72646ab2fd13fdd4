"""What each part of the search earns, and which values suit its tuning numbers. Both go by the work clock."""
