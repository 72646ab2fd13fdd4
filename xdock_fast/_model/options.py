"""The names that a solve's options take."""

METHODS = ("auto", "rg", "rgts", "exact")
FORMULATIONS = ("time-indexed", "disjunctive", "disjunctive-full")
# In the order of the kernels' move kinds.
MOVES = (
    "insert-left",
    "insert-right",
    "insert-other-team",
    "exchange-same-team",
    "exchange-other-team",
    "tail-exchange",
    "ejection-chain",
)
GREEDY_FUNCTIONS = ("due-time", "latest-start", "slack", "marginal-cost")
