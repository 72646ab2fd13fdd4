"""Days that do not go to plan: simulating them, and choosing a policy for them."""
