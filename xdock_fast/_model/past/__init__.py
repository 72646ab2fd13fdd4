"""This package says what has happened by now: the records, an earlier plan, and the work that has begun."""
