"""Days that do not go to plan are drawn, played by the dock's rule, and learnt from. This uses no other folder."""
