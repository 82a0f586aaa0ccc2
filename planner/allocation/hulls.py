"""The choices of stock that are the best at some shadow price: the concave hull."""

import numpy as np

from planner.models.exact.arrays import Floats, Ints

LEAST_GAIN = 1e-8
"""A smaller rise in service is round-off."""


def improvements(row: Ints, units: Ints | Floats, service: Floats) -> Ints:
    """The positions of the choices that serve more than any with the same stock or less.

    The choices are sorted by `row`, and within a row by `units`.
    """
    rising = 2.0 * row + service
    best_before = np.maximum.accumulate(np.append(-np.inf, rising[:-1]))
    kept = (rising > best_before + LEAST_GAIN).nonzero()[0]
    same_as_next = (np.diff(units[kept]) == 0) & (np.diff(row[kept]) == 0)
    return kept[~np.append(same_as_next, False)[: len(kept)]]


def on_hull(row: Ints, units: Ints, service: Floats) -> np.ndarray:
    """Which of some `improvements` lie on their row's concave hull of service against stock.

    Service is S-shaped in stock where orders are large, so a unit may pay only with those after it.
    """
    result = np.ones(len(row), bool)
    kept = np.arange(len(row))
    changed = np.zeros(row.max(initial=0) + 1, bool)
    while len(kept) > 2:
        rows, cost, gain = row[kept], np.diff(units[kept]), np.diff(service[kept])
        dent = (rows[:-2] == rows[2:]) & (gain[:-1] * cost[1:] <= gain[1:] * cost[:-1])
        dents = kept[1:-1][dent]
        result[dents] = False
        changed[:] = False
        changed[row[dents]] = True
        kept = kept[changed[rows] & result[kept]]
    return result
