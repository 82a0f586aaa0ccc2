"""From the portfolio's past to each pair's order rate and sizes."""

from typing import NamedTuple

import numpy as np

from planner.demand.pooled.past import Floats, Ints, Mask, Past, firsts
from planner.demand.pooled.rates import RateEvidence, learn_rates, steady_rate
from planner.demand.pooled.sizes import SizeEvidence, learn_sizes
from planner.demand.pooled.support import Support, support
from planner.demand.pooled.trends import recent_days, risen


class Demand(NamedTuple):
    """For each pair, the order lines a day to expect, and the rate and sizes to plan for.

    Both rates include a part of the item's orders at depots that have had none yet. `planned` also
    allows for doubt. Where lines come in bursts they are `joined`, and it counts the bursts.
    """

    expected: Floats
    planned: Floats
    sizes: Support
    joined: Mask


def pooled_demand(lines: Past, pairs: Ints, targets: Floats) -> Demand:
    """The demand of `pairs`, which are all the pairs of some items, for their `targets`.

    Everything is learnt from all of `lines`, so an item gets the same whichever others are asked
    for. The results are indexed as `lines` is, and mean nothing for the other pairs.
    """
    past = lines.with_bursts_joined()
    trials, item = list(past.trials()), past.item
    target = np.zeros(len(item))
    target[pairs] = targets

    size_evidence = SizeEvidence(past)
    sizes = support(size_evidence, size_evidence.mixture(learn_sizes(trials)), pairs, target)

    evidence = RateEvidence(past)
    rate_parameters, share_parameters = learn_rates(trials)
    rate, variation = evidence.item_rates(rate_parameters)
    expected = rate[item] * evidence.shares(share_parameters)
    strictest = np.maximum.reduceat(target, firsts(item).nonzero()[0])
    context = past.window, _lumpiness(past, expected, sizes), strictest
    # The DC must also serve the depots that have had no order yet. The others carry that load.
    elsewhere = (rate - past.item_sum(expected)).clip(0) / np.bincount(item)
    planned = (expected + elsewhere[item]) * (steady_rate(rate, variation, *context) / rate)[item]
    expected *= (rate / past.item_sum(expected))[item]

    has_risen, recent = risen(past)
    new_rate = has_risen * recent / max(recent_days(past), 1)
    variation = 1 / recent.clip(1) + rate_parameters.drift
    planned = np.maximum(planned, steady_rate(new_rate, variation, *(c[item] for c in context)))
    expected, joined = np.maximum(expected, new_rate), lines.counts / past.counts
    return Demand(expected * joined, np.maximum(planned, expected), sizes, joined > 1)


def _lumpiness(past: Past, rates: Floats, sizes: Support) -> Floats:
    """E[K²] / E[K]² of each item's order size K."""
    pair, size, weight = sizes
    mean, square = (
        past.item_sum(rates * np.bincount(pair, weight * size**power, len(rates)))
        for power in (1.0, 2.0)
    )
    return (square * past.item_sum(rates) / (mean**2).clip(1e-300)).clip(1)
