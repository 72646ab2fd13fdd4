"""This package holds what every layer may use: errors, notices, plain text, and the machine's cores and processes."""
