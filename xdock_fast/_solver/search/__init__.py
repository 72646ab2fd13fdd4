"""This package holds the methods for given team counts, as sources of tasks."""
