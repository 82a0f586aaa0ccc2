"""A sample of items, for a total that would take too long to work out for all of them."""

import numpy as np

from planner.models.exact.arrays import Floats


def sample_counts(sizes: Floats, seconds: Floats, ranks: Floats, count: int) -> Floats:
    """How many items each one stands for in a sample of `count`, or 0 if it is not in it.

    An item's chance rises with its size, its likely part in the total, and falls with the `seconds`
    that it takes. One of size 0 is never taken. The items are taken at even steps in order of
    `ranks`, so the sample is the same every time and has all ranks in proportion.
    """
    if np.count_nonzero(sizes) <= count:
        return (sizes > 0).astype(float)
    sizes, chances = sizes / (seconds + 5e-4) ** 0.9, np.zeros(len(sizes))
    for _ in range(8):  # what the certain items do not use goes to the others
        sure = chances >= 1
        if not (rest := sizes[~sure].sum()):
            break
        chances = np.minimum(sizes * (count - sure.sum()) / rest, 1)
    order = np.argsort(ranks, kind="stable")
    taken = order[np.diff(np.floor(chances[order].cumsum() + 0.5), prepend=0) > 0]
    counts = np.zeros(len(sizes))
    counts[taken] = 1 / chances[taken]
    return counts
