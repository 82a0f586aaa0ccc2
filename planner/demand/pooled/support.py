"""A pair's mixture as a short list of sizes, since the models' time grows with that list."""

from typing import NamedTuple

import numpy as np

from planner.demand.past import Floats, Ints, Mask, firsts, ranks
from planner.demand.pooled.sizes import Mixture, Sizes, curve_above

TAIL = 0.08
"""The share of the allowed misses that may lie beyond the largest size in the list."""
TAIL_ELSEWHERE = 0.015
"""The share of orders beyond the list of a depot with no order yet, which has no target."""
_STEP = 1.6  # the chance of a larger order falls by this factor from one added size to the next
_BODY = 0.15  # sizes that are exceeded more often than this are the body, and the rest the tail
_ROUND = (10, 12, 15, 20, 25, 30, 40, 50, 60, 80)
_LADDER = np.unique([*range(1, 10), *(step * 10**power for step in _ROUND for power in range(8))])
_FARTHEST = 10  # times the item's largest order


class Support(NamedTuple):
    """Sizes and their chances, in order of pair and size."""

    pair: Ints
    size: Ints
    weight: Floats


class _Tally(NamedTuple):
    """Distinct keys in rising order. `before[i]` counts the orders with a key below `keys[i]`."""

    keys: Ints
    before: Ints

    @classmethod
    def of(cls, keys: Ints) -> "_Tally":
        keys.sort()
        first = np.flatnonzero(firsts(keys))
        return cls(keys[first], np.append(first, len(keys)))

    def between(self, low: Ints, high: Ints) -> Ints:
        """The orders with a key above `low`, up to `high`."""
        first, end = (self.before[self.keys.searchsorted(key, "right")] for key in (low, high))
        return end - first


class SizeCounts(NamedTuple):
    """`Sizes` without the single orders, which take much memory.

    at_pairs, at_items:  the past orders, by the key `base` × their pair or item + their size
    """

    item: Ints
    mixture: Mixture
    pack: Ints
    pairs: int
    base: int
    at_pairs: _Tally
    at_items: _Tally

    @classmethod
    def of(cls, sizes: Sizes) -> "SizeCounts":
        past = sizes.past
        base = _FARTHEST * int(past.size.max()) + 1
        tallies = (_Tally.of(owner * base + past.size) for owner in (past.pair, past.order_item))
        return cls(sizes.item, sizes.mixture, sizes.pack, len(past.item), base, *tallies)


class _Candidates(NamedTuple):
    """The sizes that a list may hold, whether the pair has had them, and the chance of more."""

    pair: Ints
    size: Ints
    is_own: Mask
    above: Floats


def support(sizes: SizeCounts, pairs: Ints, targets: Floats) -> Support:
    """The lists of `pairs`, which are their own past sizes and a few quantiles of the mixture.

    `pairs` are positions in `sizes`, of items that have had orders. Each has one of `targets`.
    """
    tail = np.zeros(len(sizes.item))
    tail[pairs] = TAIL * (1 - targets.clip(0.95))
    tail[sizes.pairs :] = TAIL_ELSEWHERE
    pair, size, is_own, above = _candidates(sizes, np.unique(pairs), tail)
    largest = np.zeros(len(tail), np.int64)
    largest[pair[is_own]] = size[is_own]
    heads = firsts(pair)
    above[np.roll(heads, -1) | ((above <= tail[pair]) & (size >= largest[pair]))] = 0
    before = np.where(heads, 1.0, np.roll(above, 1))
    weight = before - above
    keep = is_own | (_level(above) > _level(before))
    used = (weight > 0) | is_own
    return _merged(Support(pair[used], size[used], weight[used]), keep[used], above[used])


def _candidates(sizes: SizeCounts, pairs: Ints, tail: Floats) -> _Candidates:
    pack, mixture, base, distinct = sizes.pack, sizes.mixture, sizes.base, sizes.at_items.keys
    items = sizes.item[pairs]
    first, end = distinct.searchsorted([items * base, (items + 1) * base])
    seen = pairs.repeat(end - first)
    seen_sizes = distinct[first.repeat(end - first) + ranks(seen)] % base
    seen_keys = seen * base + -(-seen_sizes // pack[seen]) * pack[seen]

    centre, scale = mixture.centre[pairs], mixture.scale[pairs]
    odds = (2 * mixture.curve[pairs] / tail[pairs]).clip(1)
    highest = np.exp(
        np.minimum(centre + scale * np.log(odds), np.log(distinct[end - 1] % base * 8))
    )
    steps = _LADDER.searchsorted(highest / pack[pairs]).clip(0, len(_LADDER) - 1) + 1
    rung = pairs.repeat(steps)
    rungs = _LADDER[ranks(rung)] * pack[rung]
    keys = np.sort(np.append(seen_keys, (rung * base + rungs)[rungs < base]))
    keys = keys[firsts(keys)]
    pair, size = np.divmod(keys, base)

    heads, item = firsts(pair), sizes.item[pair] * base
    at_pair, at_item = sizes.at_pairs.between, sizes.at_items.between
    owner = heads.cumsum() - 1
    count = at_pair(pair[heads] * base, (pair[heads] + 1) * base)[owner]
    elsewhere = at_item(item[heads], item[heads] + base)[owner] - count
    is_own, own = at_pair(keys - 1, keys) > 0, at_pair(keys, (pair + 1) * base)
    above = mixture.own[pair] / count.clip(1) * own
    above += mixture.others[pair] / elsewhere.clip(1) * (at_item(item + size, item + base) - own)
    above += mixture.curve[pair] * curve_above(
        size, pack[pair], mixture.centre[pair], mixture.scale[pair]
    )
    return _Candidates(pair, size, is_own, above.round(9))


def _level(above: Floats) -> Floats:
    return np.floor(np.log(_BODY / above.clip(1e-12)) / np.log(_STEP)).clip(-5)


def _merged(full: Support, keep: Mask, above: Floats) -> Support:
    """Move the other sizes' chances to the kept ones.

    In the tail they go up, so that each kept size covers no more orders than it should. In the
    body they go both ways, so that the mean stays.
    """
    pair, size, weight = full
    kept = keep.nonzero()[0]
    upper = kept.searchsorted(np.arange(len(keep)))
    lower = (upper - 1).clip(0)
    low, high = size[kept[lower]], size[kept[upper]]
    splits = (upper > 0) & (pair[kept[lower]] == pair) & (above[kept[lower]] > _BODY)
    down = weight * splits * (high - size) / (high - low).clip(1)
    chances = np.bincount(upper, weight - down, len(kept)) + np.bincount(lower, down, len(kept))
    return Support(pair[kept], size[kept], chances.astype(float))
