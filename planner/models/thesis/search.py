"""The search for the DC's reorder point: algorithms 3, 4 and 5, and a global search."""

from itertools import pairwise

from planner.models.thesis.curve import Curve

EVERY_POINT = 256
"""A range of up to this many DC reorder points is tried in full."""
_ROUNDS, _GAPS_A_ROUND = 32, 32


def bisect(curve: Curve, low: int, high: int) -> int:
    """Algorithm 3: drop the half at the worse end. It can miss the least total stock."""
    curve.expect(low, high)
    while high - low > 1:
        middle = _middle(low, high)
        if curve.total(high) >= curve.total(low):
            high = middle
        else:
            low = middle
        curve.expect(low, high)
    return low if curve.total(low) < curve.total(high) else high


def search_globally(curve: Curve, low: int, high: int) -> int:
    """The DC reorder point with the least total stock; the highest, if several tie.

    A range too wide to try in full is sampled, and the most promising gaps are halved. A gap is
    passed over if the depots' stock at its top, plus the DC's at its bottom, is no improvement.
    """
    points = sorted({*spread(low, high), bisect(curve, low, high)})
    for _ in range(_ROUNDS):
        curve.prepare(points)
        best = min(map(curve.total, points))
        gaps = [(curve.total(b) - (b - a - 1), a, b) for a, b in pairwise(points) if b - a > 1]
        promising = sorted(gap for gap in gaps if gap[0] < best)[:_GAPS_A_ROUND]
        if not promising:
            break
        points = sorted(points + [_middle(a, b) for _, a, b in promising])
    return min(reversed(points), key=curve.total)


def spread(low: int, high: int) -> list[int]:
    """All points of the range, or `EVERY_POINT` of them at even distances."""
    gaps = max(min(high - low, EVERY_POINT - 1), 1)
    return sorted({low + (high - low) * step // gaps for step in range(gaps + 1)})


def raise_bounds(curve: Curve, low: int, high: int) -> tuple[int, int]:
    """Algorithm 5: bounds whose lower one meets the targets of the depots that rely on the DC.

    Where the upper bound falls short it is raised too, and no further than needed.
    """
    curve.expect(low, high)
    top, step = high, max(high - low, 1)
    while not curve.suffices(top):  # ends, as no batch is delayed beyond the tail of ζ
        top, step = top + step, 2 * step
    while not curve.suffices(low):
        low = _least_for_depot(curve, int(curve[low].gaps.argmax()), low, top)
    return low, max(low, high)


def _least_for_depot(curve: Curve, depot: int, low: int, high: int) -> int:
    """Algorithm 4, for a depot that misses its target at `low` and meets it at `high`."""
    while high - low > 1:
        curve.expect(low, high)
        middle = _middle(low, high)
        if curve[middle].gaps[depot] <= 0:
            high = middle
        else:
            low = middle
    return high


def _middle(low: int, high: int) -> int:
    return (low + high + 1) // 2
