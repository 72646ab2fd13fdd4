"""The methods for given team counts, as sources of tasks."""
