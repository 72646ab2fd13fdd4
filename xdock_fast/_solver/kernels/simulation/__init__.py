"""Days that do not go to plan: drawn, played by the dock's rule, and learnt from. Uses no other folder."""
