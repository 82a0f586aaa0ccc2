"""Compound Poisson customers, the same for a seed whatever else changes."""

import hashlib
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.network import DAYS_A_YEAR, Depot
from planner.simulation.mechanism import Floats, Integers, Orders

Bits = NDArray[np.uint64]

PERIODS = 5
_BLOCK_YEARS = 10
_FEWEST_BLOCKS = 20
_RANGE = 2.0**32
_GUIDE_BITS = 12


class Blocks(NamedTuple):
    """The simulated years, cut into equal blocks: a replication each, on the continuous clock."""

    number: int
    days: float

    @classmethod
    def of(cls, years: float) -> "Blocks":
        number = max(_FEWEST_BLOCKS, PERIODS * math.ceil(years / _BLOCK_YEARS / PERIODS))
        return cls(number, years * DAYS_A_YEAR / number)


def generator(seed: int, *names: str) -> np.random.Generator:
    """Random numbers that depend on the seed and the names alone, in any process."""
    key = repr((int(seed), *(name.encode("utf-8", "replace") for name in names)))
    digest = hashlib.blake2b(key.encode("ascii"), digest_size=16).digest()
    return np.random.Generator(np.random.PCG64(int.from_bytes(digest, "little")))


class Customers:
    """One depot's customers, block after block.

    Each takes 64 random bits from the depot's own stream: half for the moment within its block,
    half for its size. So it does not matter how many blocks are drawn at a time.
    """

    def __init__(self, depot: Depot, item: str, seed: int, blocks: Blocks) -> None:
        self._random = generator(seed, "customers", item, depot.name)
        self.counts = self._random.poisson(depot.orders_per_day * blocks.days, blocks.number)
        self._sizes = np.array(depot.sizes, np.int64)
        self._weights = depot.weights

    def bits(self, first: int, last: int) -> Bits:
        """The bits of the customers in blocks `first` up to `last`. Ask for each block once."""
        return self._random.bit_generator.random_raw(int(self.counts[first:last].sum()))

    def orders(self, bits: Bits, counts: Integers, starts: Floats, days: Floats | float) -> Orders:
        """Customers in stretches of time that begin at `starts`, with `counts` in each."""
        times = (bits >> 32).view(np.int64).astype(np.float64)
        scale = days / _RANGE
        times *= scale if isinstance(scale, float) else scale.repeat(counts)
        times += starts.repeat(counts)
        times.sort()
        return Orders(times, self._draw_sizes(bits))

    def _draw_sizes(self, bits: Bits) -> Integers:
        sizes = self._sizes
        if len(sizes) == 1:
            return sizes.repeat(len(bits))
        limits = (np.cumsum(self._weights[:-1]) * _RANGE).astype(np.int64)
        draws = bits.view(np.int64) & 0xFFFFFFFF
        if len(bits) < 2**_GUIDE_BITS:
            return sizes.take(limits.searchsorted(draws, "right"))
        # A table by the leading bits gives the same sizes faster; 0 marks where it cannot tell.
        shift = 32 - _GUIDE_BITS
        cells = limits.searchsorted(np.arange(2**_GUIDE_BITS + 1) << shift, "right")
        drawn = np.where(cells[:-1] == cells[1:], sizes.take(cells[:-1]), 0).take(draws >> shift)
        unsure = (drawn == 0).nonzero()[0]
        drawn[unsure] = sizes.take(limits.searchsorted(draws.take(unsure), "right"))
        return drawn
