"""This package writes a plan as a list of work for each team, and reads it back after a planner's edits."""
