"""Compound Poisson customers, as common random numbers: the same whatever the policy is."""

import hashlib
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.random.bit_generator import ISeedSequence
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
    sequence: Any = _HashedSeed(key.encode("ascii"))  # NumPy takes it, though its stubs do not
    return np.random.Generator(np.random.PCG64(sequence))


class _HashedSeed(ISeedSequence):
    """A generator's state straight from a hash: NumPy's own mixing would take five times longer."""

    def __init__(self, key: bytes) -> None:
        self._key = key

    def generate_state(self, n_words: int, dtype: Any = np.uint32) -> Any:
        word = np.dtype(dtype).newbyteorder("<")
        digest = hashlib.blake2b(self._key, digest_size=n_words * word.itemsize).digest()
        return np.frombuffer(digest, word).astype(dtype)


class Stretches(NamedTuple):
    """Spans of time, each with its number of customers.

    `last_gaps` is the time from each span's last customer to its end, as a standard exponential.
    """

    starts: Floats
    days: Floats | float
    counts: Integers
    last_gaps: Floats


class Customers:
    """One depot's customers, block after block.

    Each takes 64 random bits from the depot's own stream: half for the gap before it,
    half for its size. So it does not matter how many blocks are drawn at a time.
    """

    def __init__(self, depot: Depot, item: str, seed: int, blocks: Blocks) -> None:
        self._random = generator(seed, "customers", item, depot.name)
        self.counts = self._random.poisson(depot.orders_per_day * blocks.days, blocks.number)
        self.last_gaps = self._random.standard_exponential(blocks.number)
        self._sizes = np.array(depot.sizes, np.int64)
        self._limits = (np.array(depot.weights[:-1]).cumsum() * _RANGE).astype(np.int64)

    def bits(self, first: int, last: int) -> Bits:
        """The bits of the customers in blocks `first` up to `last`. Ask for each block once."""
        return self._random.bit_generator.random_raw(int(self.counts[first:last].sum()))

    def blocks(self, first: int, last: int, days: float) -> Orders:
        """The customers in these blocks, with the blocks end to end from day 0."""
        starts = np.arange(first, last, dtype=np.float64) * days
        stretches = Stretches(starts, days, self.counts[first:last], self.last_gaps[first:last])
        return self.orders(self.bits(first, last), stretches)

    def orders(self, bits: Bits, stretches: Stretches) -> Orders:
        """The customers of these stretches, each made from its 64 random `bits`.

        Exponential gaps that are scaled to fill a stretch give uniform arrival times, already
        sorted.
        """
        starts, days, counts, last_gaps = stretches
        sums = np.zeros(len(bits) + 1)
        times = np.add((bits >> 32).view(np.int64), 0.5, out=sums[1:])
        times *= 1 / _RANGE
        np.log(times, out=times).cumsum(out=times)  # minus the sum of the gaps so far
        ends = counts.cumsum()
        before = sums.take(ends - counts)
        scales = days / (sums.take(ends) - before - last_gaps)
        times *= scales.repeat(counts)
        times += (starts - before * scales).repeat(counts)
        return Orders(times, self._draw_sizes(bits))

    def _draw_sizes(self, bits: Bits) -> Integers:
        sizes, limits = self._sizes, self._limits
        if len(sizes) == 1:
            return sizes.repeat(len(bits))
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
