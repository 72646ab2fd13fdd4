"""The methods for given team counts, as tasks, and the threads that run them. Uses `_prices` and below."""
