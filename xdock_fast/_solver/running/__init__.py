"""This package holds the clock, the threads, and what a task may use. It knows of no dock and no method."""
