"""The points of the curve: round service levels, and those that answer a planner's questions."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from planner.allocation.solve import Allocation, Curve
from planner.demand.correction import corrected, uncorrected
from planner.workflows.plan.goal.search_space import SearchSpace
from planner.workflows.totals import Totals

TODAY, EACH_PART, THIS_PLAN = "Today", "Plan for each part", "This plan"
LEVELS = [level / 100 for level in (50, 60, 70, 75, 80, 85, 88, 90, *range(92, 100), 98.5, 99.5)]
CUTS = {"A tenth": 0.1, "A fifth": 0.2, "A third": 1 / 3}
_IN_WORDS = {TODAY: "today", EACH_PART: "the plan for each part", THIS_PLAN: "this plan"}
_ALIKE = 0.0005  # service levels this close look the same on the sheet
_NEAR_THE_TOP = (0.005, 0.001)


class CurvePoint(NamedTuple):
    """The `best` plan for a stock `value`, or None if the floors take more than that.

    A point that answers a question has a `title`. `mark` names the plan, if any, that has this
    stock value and is drawn beside the curve.
    """

    value: float
    best: Totals | None
    shadow_price: float | None
    title: str = ""
    mark: str = ""
    in_headline: bool = False


def curve_points(
    coarse: SearchSpace, marks: Mapping[str, Totals], shadow_price: float | None = None
) -> list[CurvePoint]:
    """The points in rising order of value. Service never falls from one to the next.

    If this plan is itself a point of the curve, `shadow_price` is the curve's slope there.
    """
    points = sorted(
        _Points(coarse, shadow_price).all(marks), key=lambda point: (point.value, not point.title)
    )
    answered = [point.best.service for point in points if point.best and point.title]
    points = [
        point
        for point in points
        if point.title
        or all(abs(point.best.service - one) > _ALIKE for one in answered if point.best)
    ]
    kept: list[CurvePoint] = []
    leader: CurvePoint | None = None
    for point in points:
        if point.best and leader and leader.best and point.best.service <= leader.best.service:
            if not point.title:
                continue
            point = point._replace(best=leader.best)
        leader = point if point.best else leader
        kept.append(point)
    return kept


class _Points:
    def __init__(self, coarse: SearchSpace, shadow_price: float | None) -> None:
        self._shadow_price = shadow_price
        self._coarse, self._curve = coarse, Curve(coarse.candidates, quick=True)
        self._orders, self._constant = coarse.orders.sum(), coarse.constant_in_time.sum()
        self._correction = coarse.portfolio.forecast.correction

    def all(self, marks: Mapping[str, Totals]) -> Iterator[CurvePoint]:
        most = (self._curve.most_served() + self._constant) / self._orders
        top = corrected(most, self._correction)
        levels = {*LEVELS, *(top - margin for margin in _NEAR_THE_TOP if top < max(LEVELS))}
        for level in sorted(level for level in levels if level < top):
            yield from self._serving(level)
        yield from self._serving(0.0, "The least possible stock")
        base = TODAY if TODAY in marks else EACH_PART
        for name, sums in marks.items():
            whose = _IN_WORDS[name]
            if name == THIS_PLAN and self._shadow_price is not None:
                yield CurvePoint(
                    sums.stock_value, sums, self._shadow_price or None, "This plan", name
                )
                continue
            points = [
                self._within(sums.stock_value, f"The same value as {whose}")._replace(mark=name)
            ]
            if name != THIS_PLAN:
                points += self._serving(sums.service, f"The same service as {whose}")
            yield from (point._replace(in_headline=name == base) for point in points)
        for words, cut in CUTS.items():
            title = f"{words} less stock than {_IN_WORDS[base]}"
            if (point := self._within((1 - cut) * marks[base].stock_value, title)).best:
                yield point

    def _serving(self, level: float, title: str = "") -> Iterator[CurvePoint]:
        level = uncorrected(level, self._correction)
        found = self._curve.serving(level * self._orders * (1 + 1e-12) - self._constant)
        if found.met:
            yield self._point(found, title)

    def _within(self, value: float, title: str) -> CurvePoint:
        found = self._curve.within(value - self._coarse.constant.stock_value)
        point = self._point(found, title) if found.met else CurvePoint(value, None, None, title)
        return point._replace(value=value)

    def _point(self, found: Allocation, title: str) -> CurvePoint:
        sums = self._coarse.totals(found.selection)
        return CurvePoint(sums.stock_value, sums, float(found.shadow_price[0]) or None, title)
