"""How an item's orders are shared among the depots: a Dirichlet estimate."""

from typing import NamedTuple

import numpy as np

from planner.demand.changes import Changes
from planner.demand.past import Floats, Ints, Mask, Past, cross_sum
from planner.demand.pooled.learning import Examples, learn_by_month, sums_before

HALF_LIFE = 24
"""The months after which an order counts half."""
PRIOR_ORDERS = 3.0
"""The depots' shares of all orders weigh as much as this many of an item's, until it is learnt."""
_LEAST_LEFT = 0.25  # of their shares, for an item's other depots when one has risen
_DEPOT_ORDERS = 0.5  # so that a depot with no order yet has a share


class Shares(NamedTuple):
    """
    of_pairs:   each pair's share of its item's orders
    elsewhere:  for each item, the share of a depot that has had no order, over its share of all
    of_depots:  each depot's share of all orders
    """

    of_pairs: Floats
    elsewhere: Floats
    of_depots: Floats


def shares_of(past: Past, cases: Examples, in_use: Mask, renewed: Ints) -> Shares:
    """`in_use` marks the depots that can get orders. `renewed` is each item's last update."""
    monthly_days = np.diff(past.counted_days.totals[:, past.month_starts])
    days = (monthly_days @ 0.5 ** (np.arange(past.months)[::-1] / HALF_LIFE)).clip(1)
    scaled = (days.max() / days)[past.counted_days.pattern][past.pair]  # makes up for the gaps
    depot = past.depot[past.pair]
    monthly = cross_sum(past.month, depot, (past.months + 1, len(in_use)), scaled)
    depots = sums_before(monthly, 0.5 ** (1 / HALF_LIFE)) + _DEPOT_ORDERS * in_use
    depots /= depots.sum(axis=1, keepdims=True)

    month = past.month[cases.order]
    usual = depots[month, depot[cases.order]]
    here, anywhere = cases.same_depot.sum(axis=1), cases.filled.sum(axis=1)

    def log_likelihoods(values: Floats, part: slice) -> Floats:
        return np.log((here[part] + values[0] * usual[part]) / (anywhere[part] + values[0]))

    prior = learn_by_month(log_likelihoods, month, past.months, [PRIOR_ORDERS])[renewed, 0]
    own = past.pair_sum(scaled * 0.5 ** ((renewed[past.order_item] - past.month) / HALF_LIFE))
    orders = past.item_sum(past.counts)
    own *= orders[past.item] / past.item_sum(own)[past.item]
    own += prior[past.item] * depots[renewed[past.item], past.depot]
    return Shares(own / (orders + prior)[past.item], prior / (orders + prior), depots[-1])


def with_rises(shares: Shares, past: Past, changed: Changes) -> Shares:
    """The shares, in which a pair whose demand has risen gets at least its share of recent orders.

    The item's rate follows a rise by itself, and its other depots give way in proportion.
    """
    recent = changed.recent_orders / changed.recent_days.clip(1)
    least = changed.risen * recent / past.item_sum(recent)[past.item].clip(1e-12)
    raised = least > shares.of_pairs
    before, after = (1 - past.item_sum(raised * one) for one in (shares.of_pairs, least))
    rest = (after / before.clip(1e-12)).clip(_LEAST_LEFT, 1)
    rest[past.item_sum(raised) == 0] = 1
    taken = (1 - rest * before) / (1 - after).clip(1e-12)
    of_pairs = np.where(raised, least * taken[past.item], shares.of_pairs * rest[past.item])
    return shares._replace(of_pairs=of_pairs, elsewhere=shares.elsewhere * rest)
