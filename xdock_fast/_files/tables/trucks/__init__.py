"""This package turns a table with a row for each truck into an instance."""
