"""From a request to a checked Result: set-up, the clock, and delivery. Uses `_request`, `_exact` and below."""
