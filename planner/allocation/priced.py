"""Each item's best reorder points when a late order has a price, for the search for quantities."""

from collections.abc import Sequence

import numpy as np

from planner.allocation.choices import Choices, Request, choices_of
from planner.models.exact.arrays import starts
from planner.models.exact.solve import policy_of
from planner.models.quantities.trials import Item
from planner.network import Policy

CLOSE_ENOUGH = 0.03
"""Wider than for a plan. The choice that is found is much closer to the best than its bound is."""


def at_shadow_prices(items: Sequence[Item]) -> list[Policy]:
    """The `Solver` for the goals that all parts share."""
    requests = [
        Request(
            item.network,
            tuple(terms.late_cost / item.holding_cost for terms in item.terms[1:]),
            close_enough=CLOSE_ENOUGH,
        )
        for item in items
    ]
    return list(map(_best, requests, choices_of(requests)))


def _best(request: Request, found: Choices) -> Policy:
    network, options = request.network, len(found.dc_units)
    prices = np.repeat(request.shadow_price, options).repeat(found.counts)
    costs, first = found.units - prices * found.service, starts(found.counts)
    least = np.minimum.reduceat(costs, first)
    option = int((found.dc_units + least.reshape(-1, options).sum(axis=0)).argmin())
    best = np.flatnonzero(costs == least.repeat(found.counts))
    picked = best[np.searchsorted(best, first[option::options])]
    points = found.units[picked] - [depot.order_quantity for depot in network.depots]
    at_depots = zip(points.tolist(), found.service[picked].tolist(), strict=True)
    return policy_of(network, int(found.dc_units[option]) - network.order_quantity, at_depots)
