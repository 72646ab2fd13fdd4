"""The relaxation: prices, the bounds that they prove and the plans that they suggest. Uses `_moves` and below."""
