"""Parameters that are learnt month by month, from how well they predicted each next order."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from planner.demand.past import Floats, Ints, Mask, Past, ranks

EARLIER = 24
"""Of each item, at most this many orders after its first are learnt from."""
_REACH = 5.0  # a parameter stays within a factor exp(5) of its default
_NUDGE = 1e-4
_STEPS = 6
_LONGEST_STEP = 1.5  # the second step may be half as long, the third a third, and so on
_SETTLED = 0.03
_KEPT = 0.9  # of what earlier months have shown, from one month to the next


class Examples(NamedTuple):
    """Orders to learn from, in order of month, as positions in a `Past`.

    Each has a row in `earlier` with its item's earlier orders, in the columns that are `filled`.
    `same_depot` marks those that came to its own depot.
    """

    order: Ints
    earlier: Ints
    filled: Mask
    same_depot: Mask


def examples(past: Past, sampled: Mask) -> Examples:
    by_day = past.by_item_and_day
    item = past.order_item[by_day]
    rank = ranks(item)
    at = np.flatnonzero(sampled[item] & (rank > 0) & (rank <= EARLIER))
    at = at[np.argsort(past.month[by_day[at]], kind="stable")]
    back = np.arange(1, EARLIER + 1)
    order, earlier = by_day[at], by_day[(at[:, None] - back).clip(0)]
    filled = back <= rank[at, None]
    return Examples(order, earlier, filled, filled & (past.pair[earlier] == past.pair[order, None]))


def learn_by_month(
    log_likelihoods: Callable[[Floats, slice], Floats],
    month: Ints,
    months: int,
    defaults: Sequence[float],
) -> Floats:
    """For each month, a row with the most probable positive parameters given the months before.

    `month` holds each observation's month, in rising order. `log_likelihoods(values, part)` gets
    a column of trial values for each parameter, and returns a row for each trial, with the
    log-likelihoods of the observations in `part`.

    This is recursive maximum likelihood. The logarithms of the parameters have a normal prior
    around the defaults, with variance 1. Each month updates it by Newton's steps, with the outer
    product of the observations' gradients for the curvature (Berndt, Hall, Hall and Hausman).
    """
    centre, unit = np.array(defaults, float), np.eye(len(defaults))
    nudges = np.vstack([np.zeros(len(centre)), _NUDGE * unit])
    point, precision, learnt = np.zeros(len(centre)), unit, []
    bounds = month.searchsorted(np.arange(months + 1)).tolist()
    for part in map(slice, bounds, bounds[1:]):
        learnt.append(centre * np.exp(point))
        if part.start == part.stop:
            continue
        before = point
        for number in range(1, _STEPS + 1):
            values = log_likelihoods((centre * np.exp(point + nudges)).T[:, :, None], part)
            slopes = (values[1:] - values[0]) / _NUDGE
            curvature = precision + slopes @ slopes.T
            step = np.linalg.solve(curvature, slopes.sum(axis=1) - precision @ (point - before))
            step /= max(1.0, np.abs(step).max() * number / _LONGEST_STEP)
            point = (point + step).clip(-_REACH, _REACH)
            if np.abs(step).max() < _SETTLED:
                break
        precision = unit + _KEPT * (curvature - unit)
    return np.array(learnt)


def sums_before(monthly: Floats, kept: float = 1.0) -> Floats:
    """For each month, the sum of the rows before it, of which `kept` is left after each month."""
    sums = np.zeros_like(monthly, float)
    for month in range(1, len(monthly)):
        sums[month] = kept * sums[month - 1] + monthly[month - 1]
    return sums
