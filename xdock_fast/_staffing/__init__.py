"""How many teams to hire: a search for each choice, and bounds on the others. Uses `_search` and below."""
