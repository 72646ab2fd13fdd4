"""A plan as a list of work for each team, and back again after a planner's edits."""
