"""Days that do not go to plan: simulating them, and choosing ranks and gates for them. Uses `_search` and below."""
