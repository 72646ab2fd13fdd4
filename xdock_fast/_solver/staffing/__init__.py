"""How many teams to hire: a search for each staff that is tried, and bounds on the others."""
