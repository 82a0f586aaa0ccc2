"""The curve of orders served against stock value, and the point on it that meets a limit."""

import heapq
import math
from bisect import bisect_left, insort
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from planner.allocation.candidates import Totals
from planner.allocation.hulls import LEAST_GAIN, improvements
from planner.models.exact.arrays import Floats, Ints

SMALL_JUMP = 0.002
"""A jump past the limit that wastes less than this share of the stock value is left as it is.
Closing it would change other parts for next to nothing, and change them back a month later."""
MOST_TRIES = 40
MOST_STOPS = 6
"""A part that jumps is also tried at up to this many choices on the way."""
_STOP_SHADOW_PRICES = 2.0 ** np.arange(-2, 5)  # multiples of the jump's shadow price
_STRIDE = 4.0


class Limit(NamedTuple):
    """The least orders a year to serve in time or, for a budget, the most stock value."""

    amount: float
    is_budget: bool = False


class Point(NamedTuple):
    """For each part: its Totals, and a shadow price at which it chooses these."""

    value: Floats
    served: Floats
    picked: Ints
    shadow_price: Floats

    def copy(self) -> "Point":
        return Point._make([values.copy() for values in self])

    def with_parts(self, parts: Ints, other: "Point") -> "Point":
        """This point, with the choices that `other` makes for some parts."""
        if not len(parts):
            return self
        result = self.copy()
        for values, others in zip(result, other, strict=True):
            values[parts] = others[parts]
        return result


class Found(NamedTuple):
    """The best point for a limit, and the shadow price: the slope of the curve there.

    If the limit cannot be `met`, the point is the nearest end of the curve.
    """

    point: Point
    shadow_price: float
    met: bool


class _Held(NamedTuple):
    """Parts that keep the choice that they have in `point`, whatever the shadow price."""

    parts: list[int]
    point: Point


class _Step(NamedTuple):
    """The neighbouring points on each side of a limit, which differ in one `part`."""

    below: Point | None
    above: Point | None
    part: int = -1


class Frontier:
    """The merged hulls of some parts. It works out only the points that a search asks for.

    respond:     gives the totals of some of the `parts` at a shadow price
    guess:       the shadow price to start from, within `shadow_price_range`
    resolution:  between two shadow prices with at most this ratio, a part is taken to make one step
    options:     gives the totals of all that one part can pick at each of some shadow prices
    """

    def __init__(
        self,
        respond: Callable[[Ints, float], Totals],
        parts: int,
        shadow_price_range: tuple[float, float],
        guess: float,
        resolution: float = 1.0,
        options: Callable[[int, Floats], Totals] | None = None,
    ) -> None:
        self._resolution, self._options = resolution, options
        self._respond, self._parts = respond, np.arange(parts)
        self._least, self._most = shadow_price_range
        self._points: dict[float, Point] = {}
        self._shadow_prices: list[float] = []
        self.at(min(max(guess, self._least), self._most))

    def at(self, shadow_price: float) -> Point:
        """Each part's best choice. Only the parts that differ on either side are solved."""
        if shadow_price not in self._points:
            place = bisect_left(self._shadow_prices, shadow_price)
            if 0 < place < len(self._shadow_prices):
                low, high = (self._points[w] for w in self._shadow_prices[place - 1 : place + 1])
                parts = _differing(low, high)
                point = low.copy()
            else:
                parts = self._parts
                value, served, shadow_prices = np.zeros((3, len(parts)))
                point = Point(value, served, np.zeros_like(parts), shadow_prices)
            if len(parts):
                totals = self._respond(parts, shadow_price)
                point.value[parts], point.served[parts], point.picked[parts] = totals
                point.shadow_price[parts] = shadow_price
            self._points[shadow_price] = point
            insort(self._shadow_prices, shadow_price)
        return self._points[shadow_price]

    def top(self) -> Point:
        """The point that serves the most."""
        return self.at(self._most)

    def find(self, limit: Limit) -> Found:
        """The best point that keeps to the limit.

        One expensive part can jump far past it. That part is then held on either side of its
        jump, or on the way, and the others are solved again, the most promising case first.
        """
        held = _Held([], self._points[self._shadow_prices[0]])
        step = self._step(limit, held)
        if step.below is None or step.above is None:
            end = step.below or step.above
            assert end
            shadow_price = self._most if step.below else 0.0
            return Found(end, shadow_price, (step.above is None) == limit.is_budget)
        shadow_price = _slope(step.below, step.above)

        def cost(point: Point) -> float:
            return float(
                -shadow_price * point.served.sum() if limit.is_budget else point.value.sum()
            )

        best = step.below if limit.is_budget else step.above
        cases = [(cost(_between(step.below, step.above, limit)), 0, step, held)]
        order = count(1)
        for _ in range(MOST_TRIES):
            value = best.value.sum()
            is_unspent = limit.is_budget and value < (1 - 2 * SMALL_JUMP) * limit.amount
            if not cases or cases[0][0] >= cost(best) - SMALL_JUMP * value * (not is_unspent):
                break
            _, _, step, held = heapq.heappop(cases)
            for side in self._stops(step):
                more = _Held([*held.parts, step.part], side)
                below, above, _ = then = self._step(limit, more)
                point = below if limit.is_budget else above
                if point and cost(point) < cost(best):
                    best = point
                if below and above:
                    hope = cost(_between(below, above, limit))
                    heapq.heappush(cases, (hope, -next(order), then, more))
        return Found(best, shadow_price, True)

    def _stops(self, step: _Step) -> list[Point]:
        """The two ends of a step, and the part's choices between them that no other one beats.

        These points are not on the convex hull, but one may meet the limit more cheaply.
        """
        below, above, part = step
        assert below and above
        stops = [below, above]
        if self._options:
            shadow_prices = (_slope(below, above) * _STOP_SHADOW_PRICES).clip(
                self._least, self._most
            )
            value, served, picked = self._options(part, shadow_prices)
            shadow_price = shadow_prices.repeat(len(value) // len(shadow_prices))
            inside = (value < above.value[part]) & (served > below.served[part] + LEAST_GAIN)
            found = inside.nonzero()[0][value[inside].argsort(kind="stable")]
            found = found[improvements(np.zeros_like(found), value[found], served[found])]
            for one in found[:: math.ceil(len(found) / MOST_STOPS) or 1]:
                stops.append(stop := below.copy())
                stop.value[part], stop.served[part] = value[one], served[one]
                stop.picked[part], stop.shadow_price[part] = picked[one], shadow_price[one]
        return stops

    def _step(self, limit: Limit, held: _Held) -> _Step:
        kept = np.array(held.parts, np.int64)
        kept_amounts = _amounts(held.point, limit)[kept]

        def at(shadow_price: float) -> Point:
            return self.at(shadow_price).with_parts(kept, held.point)

        def is_past(shadow_price: float) -> bool:
            amounts = _amounts(self.at(shadow_price), limit).copy()
            amounts[kept] = kept_amounts
            return bool(_is_past(amounts.sum(), limit))

        stride = _STRIDE**0.25
        while is_past(low := self._shadow_prices[0]):
            if low <= self._least:
                return _Step(None, at(low))
            self.at(max(low / stride, self._least))
            stride *= _STRIDE
        while not is_past(high := self._shadow_prices[-1]):
            if high >= self._most:
                return _Step(at(high), None)
            self.at(min(high * stride, self._most))
            stride *= _STRIDE
        place = bisect_left(self._shadow_prices, True, key=is_past)
        low, high = self._shadow_prices[place - 1 : place + 1]
        while True:  # at the slope of a chord, the best point lies farthest from that chord
            below, above = at(low), at(high)
            shadow_price = _slope(below, above) if high < _STRIDE**2 * low else np.sqrt(low * high)
            if high <= self._resolution * low or not low * (1 + 1e-9) < shadow_price < high * (
                1 - 1e-9
            ):
                break
            low, high = (low, shadow_price) if is_past(shadow_price) else (shadow_price, high)
        # The parts that still differ are taken by the slope of their step, and equal ones in order.
        parts = _differing(below, above)
        gains, costs = (above.served - below.served)[parts], (above.value - below.value)[parts]
        slopes = (gains / costs.clip(1e-12)).astype(np.float32)  # so that round-off breaks no tie
        parts = parts[np.argsort(-slopes, kind="stable")]
        sums = (_amounts(above, limit) - _amounts(below, limit))[parts].cumsum()
        past = _is_past(_amounts(below, limit).sum() + sums, limit)
        taken = int(past.argmax()) if past.any() else len(parts) - 1
        return _Step(
            below.with_parts(parts[:taken], above),
            below.with_parts(parts[: taken + 1], above),
            int(parts[taken]),
        )


def _amounts(point: Point, limit: Limit) -> Floats:
    return point.value if limit.is_budget else point.served


def _is_past(amounts: Floats, limit: Limit) -> np.ndarray:
    return amounts > limit.amount if limit.is_budget else amounts >= limit.amount


def _differing(one: Point, other: Point) -> Ints:
    return ((one.value != other.value) | (one.served != other.served)).nonzero()[0]


def _slope(below: Point, above: Point) -> float:
    return float(
        (above.value - below.value).sum() / max((above.served - below.served).sum(), 1e-300)
    )


def _between(below: Point, above: Point, limit: Limit) -> Point:
    """The point at the limit, if a part could take a share of its step."""
    low, high = _amounts(below, limit).sum(), _amounts(above, limit).sum()
    share = (limit.amount - low) / (high - low) if high > low else 1.0
    return below._replace(
        value=below.value + share * (above.value - below.value),
        served=below.served + share * (above.served - below.served),
    )
