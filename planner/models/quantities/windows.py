"""A depot's service for any order quantity, estimated from its service with a quantity of 1.

With reorder point R and quantity Q, a depot's position is uniform on R + 1 .. R + Q. Its service is
then about the mean over that window of the service with Q = 1. This leaves out that larger lots
wait longer at the DC, so what it proposes is evaluated exactly afterwards.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.models.exact.arrays import Floats
from planner.models.exact.batching import evaluators
from planner.models.quantities.trials import Terms
from planner.network import DAYS_A_YEAR, Depot, Network

_UP_TO = 0.995  # the service up to which the positions are worked out
_LADDER = np.unique(np.round(1.03 ** np.arange(546))).astype(np.int64)  # up to 10 million


class ServiceCurve(NamedTuple):
    """A depot's service at the positions 0, `unit`, 2 · `unit` and so on, with Q = 1."""

    service: Floats
    unit: int


def service_curves(networks: Sequence[Network]) -> list[list[ServiceCurve]]:
    """For each network, its depots' curves. Its DC must have a fixed reorder point."""
    single = [replace(network, depots=list(map(_single, network.depots))) for network in networks]
    curves: dict[int, list[ServiceCurve]] = {}
    for group, evaluator in evaluators(single, _UP_TO):
        batch, counts = evaluator.batch, evaluator.top + 1
        levels = np.concatenate([np.arange(count) for count in counts.tolist()])
        pairs, dc_points = np.arange(len(counts)), batch.dc_lowest[batch.item]
        service = evaluator.service_grid(pairs, dc_points, counts, levels)
        parts = iter(np.split(service, counts.cumsum()[:-1]))
        for index, units in group:
            curves[index] = [ServiceCurve(next(parts), units.unit) for _ in units.network.depots]
    return [curves[index] for index in range(len(networks))]


def cheapest_lots(
    depot: Depot, terms: Terms, curve: ServiceCurve, line_costs: Sequence[float]
) -> Iterator[int]:
    """The depot's cheapest order quantity that meets its target, for each of `line_costs`.

    A line's cost is given in units held for a year.
    """
    orders, unit = DAYS_A_YEAR * depot.orders_per_day, curve.unit
    textbook = math.sqrt(2 * max(line_costs) * orders * depot.mean_size)
    if textbook < 1 and curve.service[0] >= depot.target.share:  # it needs no stock, and no lots
        yield from [terms.least] * len(line_costs)
        return
    step = math.lcm(terms.multiple, unit, math.gcd(*depot.sizes))
    lots = _LADDER[: np.searchsorted(_LADDER, 2 * textbook / step + 3)] * step
    least = terms.nearest(0, step)
    lots = np.concatenate(([terms.least, least], lots[lots > least]))
    widths = np.maximum(lots // unit, 1)

    # The least start of each window whose mean reaches the target. Past the curve, take its end.
    service = np.maximum.accumulate(curve.service)
    enough = min(int(np.searchsorted(service, depot.target.share - 1e-7)), len(service) - 1)
    sums, start = np.append(0, service.cumsum()), np.arange(enough + 1)[:, None]
    inside = np.minimum(start + widths, len(service))
    means = (sums[inside] - sums[start] + (start + widths - inside) * service[-1]) / widths
    first = (means < depot.target.share - 1e-7).sum(axis=0) * unit
    held = np.maximum(first, terms.min_stock + 1 - lots) + (lots - 1) / 2
    lines = orders * (np.minimum(lots[:, None], depot.sizes) @ depot.weights) / lots
    for cost in line_costs:
        yield int(lots[(held + cost * lines).argmin()])


def _single(depot: Depot) -> Depot:
    if depot.order_quantity == 1 and depot.lowest_reorder_point is None:
        return depot
    return replace(depot, order_quantity=1, lowest_reorder_point=None)
