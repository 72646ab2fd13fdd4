"""Each operator's usual share of `auto`'s time, from what the day has shown of itself so far."""

from .tuning import WEIGHTS


def usual_weights(link_share: float, proven_share: float, free_share: float, links_decide: bool) -> dict[str, float]:
    """Of the cost, links cause `link_share` and prices prove `proven_share`. `free_share` of the jobs may be early."""
    if not links_decide:  # then later prices may have seen what the first did not
        link_share = min(link_share, max(0.0, 1 - proven_share))
    priced = max(WEIGHTS.least_priced, 1 - link_share)
    linked = link_share**WEIGHTS.link_exponent
    queued = WEIGHTS.least_queued + WEIGHTS.free_earliness * free_share
    weights = {
        "branch": WEIGHTS.branch * priced,
        "dive": priced,
        "period": priced,
        "price": priced,
        "cool": 1.0,
        "hot": 1.0,
        "queue": queued + WEIGHTS.queue * linked,
        "fluid": queued + WEIGHTS.fluid * linked * (1 - proven_share) ** 2,
        "cargo": WEIGHTS.least_cargo + WEIGHTS.cargo * linked,
        "converge": WEIGHTS.least_cargo,  # any weight will do, as it then has no task
    }
    if links_decide:
        weights["cool"] = weights["hot"] = priced  # the board's moves cannot bring a cargo forward
        weights["converge"] = WEIGHTS.converge + WEIGHTS.proven_converge * proven_share
        weights["dive"] = WEIGHTS.dive + WEIGHTS.proven_dive * proven_share
    return weights
