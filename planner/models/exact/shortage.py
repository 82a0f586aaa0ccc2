"""From the distribution of what is ordered to the chance that the DC cannot cover it."""

import numpy as np

from planner.models.exact.arrays import Floats, Ints


def shortage(chances: Floats, quantity: int, below: int) -> Floats:
    """P(z + U < X) for z = -below .. N, along the last axis; it is 0 from N on.

    `chances` is the distribution of X on 0 .. N - 1, and U is uniform on 1 .. quantity, so that
    z + U is the position of a DC with reorder point z. The mean over U is a difference of two
    values of the loss function E[(X - z - 1)+].
    """
    length = chances.shape[-1]
    loss = np.zeros((*chances.shape[:-1], below + length + 1))
    falling = loss[..., : below + length - 2][..., ::-1]
    np.cumsum(chances[..., :0:-1], axis=-1, out=falling[..., : length - 1])
    falling[..., length - 1 :] = 1
    if quantity > 1:
        np.cumsum(falling, axis=-1, out=falling)
        loss[..., :-quantity] -= loss[..., quantity:].copy()
        loss /= quantity
    return loss


def unwrap(transform: np.ndarray, length: int, first: Ints) -> Floats:
    """The distribution on first .. first + length - 1 for each row, from its transform.

    A grid that is only as wide as a distribution holds it modulo the grid's length.
    """
    chances = np.fft.irfft(transform, length)
    for row in first.nonzero()[0]:
        cut = first[row] % length
        chances[row] = np.concatenate((chances[row, cut:], chances[row, :cut]))
    return chances
