"""This package holds Lagrangian relaxations: their dual prices, what they prove, and the plans that they suggest."""
