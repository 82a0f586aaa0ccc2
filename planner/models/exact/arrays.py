"""Small NumPy helpers for rows of unequal length, and for Fourier grids."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_FEW = 2000  # on fewer numbers, one plain NumPy call is faster than several clever ones
_BLOCK = 16
_ONCE = np.triu(np.ones((_BLOCK, _BLOCK)))
_TWICE = _ONCE @ _ONCE
_ENDS = np.array([_ONCE[:, -1], _TWICE[:, -1]])
_TERMS = 24  # with a mean of at most 2, more orders than this have a chance below 1e-17
_LOG_FACTORIALS = np.array([math.lgamma(n + 1) for n in range(_TERMS)])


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


def running_sum(values: Floats) -> Floats:
    """The cumulative sums along the last axis. `values` is overwritten.

    NumPy adds one number at a time. A matrix product on blocks of them is three times as fast.
    """
    if values.size < _FEW or values.shape[-1] % _BLOCK:
        return values.cumsum(axis=-1)
    blocks = values.reshape(-1, _BLOCK)
    sums = (blocks @ _ENDS[0]).reshape(-1, values.shape[-1] // _BLOCK)
    blocks.reshape(len(sums), -1, _BLOCK)[:, 1:, 0] += sums[:, :-1].cumsum(axis=1)
    return (blocks @ _ONCE).reshape(values.shape)


def second_running_sum(values: Floats, factor: float) -> Floats:
    """`factor` times the `running_sum` of the `running_sum`, in one pass."""
    if values.size < _FEW or values.shape[-1] % _BLOCK:
        return values.cumsum(axis=-1).cumsum(axis=-1) * factor
    blocks = values.reshape(-1, _BLOCK)
    once, twice = (_ENDS @ blocks.T).reshape(2, -1, values.shape[-1] // _BLOCK)[..., :-1]
    once = once.cumsum(axis=1)
    twice[:, 1:] += _BLOCK * once[:, :-1]
    twice = twice.cumsum(axis=1)
    later = blocks.reshape(len(once), -1, _BLOCK)[:, 1:]
    later[..., 0] += once + twice  # both sums of the blocks before are carried in this way
    later[..., 1] -= twice
    return (blocks @ (_TWICE * factor)).reshape(values.shape)


def compound_poisson(orders: Floats, size: np.ndarray) -> np.ndarray:
    """The transform of demand, exp(orders · (size - 1)), with the axes [..., time, frequency].

    orders:  [..., time] the mean number of orders
    size:    [..., frequency] the transform of one order's size

    A complex exponential is slow. So a long transform is summed over the number of orders in a
    short time, and that time is then doubled by squaring.
    """
    if orders.shape[-1] * size.shape[-1] < 300 or orders.size * size.shape[-1] < _FEW:
        return np.exp(orders[..., None] * (size[..., None, :] - 1))
    doublings = max(math.ceil(math.log2(orders.max() + 1e-9)) - 1, 0)
    mean = np.maximum(orders[..., None] / 2**doublings, 1e-12)
    chances = np.exp(np.arange(_TERMS) * np.log(mean) - mean - _LOG_FACTORIALS)
    powers = np.ones((_TERMS, *size.shape), complex)
    for n in range(1, _TERMS):
        np.multiply(powers[n - 1], size, out=powers[n])
    transform = (chances @ np.moveaxis(powers.view(float), 0, -2)).view(complex)
    for _ in range(doublings):
        transform *= transform
    return transform


def groups(keys: Ints) -> Iterator[tuple[int, Ints]]:
    """Each distinct key, with the positions that hold it."""
    for key in sorted(set(keys.tolist())):
        yield key, (keys == key).nonzero()[0]
