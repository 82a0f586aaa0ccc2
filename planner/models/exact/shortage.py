"""From the distribution of what is ordered to the chance that the DC cannot cover it."""

import numpy as np

from planner.models.exact.arrays import Floats, Ints, second_running_sum


def shortage(chances: Floats, quantity: int, below: int) -> Floats:
    """P(z + U < X) for z = -below .. N, along the last axis: the opposite of `fill_coverage`."""
    table = np.empty((*chances.shape[:-1], below + chances.shape[-1] + 1))
    fill_coverage(table, chances.copy(), quantity, below)
    return np.subtract(1, table, out=table)


def fill_coverage(table: Floats, chances: Floats, quantity: int, below: int) -> None:
    """Write P(X ≤ z + U) for z from -below on into `table`, along the last axis.

    `chances` is the distribution of X on 0 .. N - 1, and is overwritten. U is uniform on
    1 .. quantity, so that z + U is the position of a DC with reorder point z. The mean over U is
    a difference of two running sums of X's distribution function. It is 1 from z = N on.
    """
    length = chances.shape[-1]
    sums = second_running_sum(chances, 1 / quantity)
    shift = below - quantity
    start, end = max(shift, 0), max(shift + length, 0)
    beyond = np.arange(end - shift - length + 1, quantity + 1) / quantity
    table[..., :start] = 0
    table[..., start:end] = sums[..., start - shift :]
    np.add(sums[..., -1:], beyond, out=table[..., end : below + length])
    table[..., below : below + length] -= sums
    table[..., below + length :] = 1


def unwrap(transform: np.ndarray, length: int, first: Ints) -> Floats:
    """The distribution on first .. first + length - 1 for each row, from its transform.

    A grid that is only as wide as a distribution holds it modulo the grid's length.
    """
    chances = np.fft.irfft(transform, length)
    for row, cut in zip(chances, (first % length).tolist(), strict=True) if first.any() else ():
        if cut:
            row[:] = np.concatenate((row[cut:], row[:cut]))
    return chances
