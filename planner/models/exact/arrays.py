"""Small NumPy helpers for rows of unequal length, and for Fourier grids."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


def starts(counts: Ints) -> Ints:
    """Where each run begins, when runs of these lengths are laid end to end."""
    return counts.cumsum() - counts


def spans(first: Ints, counts: Ints) -> Ints:
    """The ranges `first[i] .. first[i] + counts[i] - 1`, laid end to end."""
    return (first - starts(counts)).repeat(counts) + np.arange(counts.sum())


def clamp(values: Ints, low: Ints | int, high: Ints | int) -> Ints:
    """`np.clip` in place, without its overhead on small arrays."""
    return np.minimum(np.maximum(values, low, out=values), high, out=values)


def grid_length(needed: Ints) -> Ints:
    """A fast length for Fourier transforms. There are few, so that many items can share one."""
    needed = np.maximum(needed, 16)
    step = 1 << np.ceil(np.log2(needed)).astype(np.int64) - np.where(needed > 256, 3, 0)
    return -(-needed // step) * step


def groups(keys: Ints) -> Iterator[tuple[int, Ints]]:
    """Each distinct key, with the positions that hold it."""
    for key in sorted(set(keys.tolist())):
        yield key, (keys == key).nonzero()[0]
