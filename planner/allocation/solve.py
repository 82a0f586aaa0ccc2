"""The selection of candidates that meets one limit, or a target for each constraint group."""

from typing import NamedTuple

import numpy as np

from planner.allocation.candidates import Candidates, Selection, Totals
from planner.allocation.frontier import Found, Frontier, Limit
from planner.models.exact.arrays import Floats, Ints

PRECISION = 1e-5
"""The exact model's numerical error in a service level."""
_LARGE, _QUICK_RESOLUTION = 1000, 1.4
MOST_ROUNDS = 100
CONVERGED = 0.004
"""The groups' shadow prices are adjusted until none moves by more than this share."""


class Allocation(NamedTuple):
    """A selection, and the shadow price of one more order in each constraint group.

    If the goal is not `met`, the selection is the nearest that there is.
    """

    selection: Selection
    shadow_price: Floats
    met: bool


class Curve:
    """The most orders in time for each stock value, over all constraint groups together.

    A `quick` curve skips the smallest steps of the busiest items, if it stands for many items.
    In a sample, each item `counts` for so many on average.
    """

    def __init__(
        self, candidates: Candidates, guess: float = 0.0, quick: bool = False, counts: float = 1.0
    ) -> None:
        self._candidates = candidates
        guess = guess or candidates.typical_shadow_price()
        count, shadow_price_range = len(candidates.items), candidates.shadow_price_range()
        resolution = _QUICK_RESOLUTION if quick and count * counts > _LARGE else 1.0
        self._frontier = Frontier(
            candidates.respond, count, shadow_price_range, guess, resolution, candidates.options
        )

    def serving(self, orders: float) -> Allocation:
        """The least stock value that serves so many orders a year in time."""
        return self._allocation(self._frontier.find(Limit(orders)))

    def within(self, budget: float) -> Allocation:
        """The most orders in time for at most this stock value. Useless stock is not bought."""
        found = self._frontier.find(Limit(budget, is_budget=True))
        enough = self.most_served() - PRECISION * self._candidates.shelves.orders.sum()
        if found.met and found.point.served.sum() > enough:
            cheaper = self._frontier.find(Limit(enough))
            if cheaper.point.value.sum() <= found.point.value.sum():
                found = cheaper
        return self._allocation(found)

    def most_served(self) -> float:
        return float(self._frontier.top().served.sum())

    def _allocation(self, found: Found) -> Allocation:
        candidates = self._candidates
        selection = candidates.select(found.point.shadow_price[candidates.item], found.point.picked)
        return Allocation(selection, np.array([found.shadow_price]), found.met)


def meet_targets(candidates: Candidates, needs: Floats, guess: Floats | None = None) -> Allocation:
    """A low stock value with which each constraint group has its `needs` of orders served.

    The groups interact only through the DC. Their shadow prices decide the DC's stock, and with
    that stock each group is then solved on its own.
    """
    group, (least, most) = candidates.shelves.group, candidates.shadow_price_range()
    fullest = candidates.fullest()
    if (candidates.served(fullest, len(needs)) < needs).any():
        return Allocation(fullest, np.full(len(needs), most), False)
    steps = np.full(len(needs), 0.5 if guess is None else 0.03)
    if guess is None:
        guess = np.full(len(needs), Curve(candidates).serving(needs.sum()).shadow_price[0])
    shadow_price = _best_shadow_prices(candidates, needs, guess.clip(least, most), steps)

    enough = _raised(candidates, needs, shadow_price) or fullest
    dc_stocks = candidates.select(shadow_price[group]).options, enough.options
    trimmed = [_by_group(candidates, options, needs, shadow_price) for options in dc_stocks]
    best = min((enough, *filter(None, trimmed)), key=candidates.value)
    return Allocation(best, np.where(shadow_price > least, shadow_price, 0.0), True)


def _best_shadow_prices(
    candidates: Candidates, needs: Floats, shadow_price: Floats, steps: Floats
) -> Floats:
    """The shadow prices that give the highest lower bound, as far as a simple search finds them.

    A group's shadow price rises while it is short and falls while it is not. Its step grows while
    the direction stays the same, and is halved when it turns.
    """
    least, most = candidates.shadow_price_range()
    best, highest, last = shadow_price, -np.inf, np.zeros(len(needs))
    for _ in range(MOST_ROUNDS):
        selection = candidates.select(shadow_price[candidates.shelves.group])
        short = needs - candidates.served(selection, len(needs))
        bound = candidates.value(selection) + float(shadow_price @ short)
        if bound >= highest:
            best, highest = shadow_price, bound
        direction = np.where(short > 0, 1.0, -1.0 * (shadow_price > least))
        turn = direction * last
        steps = np.minimum(steps * np.select([turn > 0, turn < 0], [1.3, 0.5], 1.0), 2.0)
        if (steps * np.abs(direction)).max() < CONVERGED:
            break
        shadow_price, last = (
            (shadow_price * np.exp(direction * steps)).clip(least, most),
            direction * (turn >= 0),
        )
    return best


def _raised(candidates: Candidates, needs: Floats, shadow_price: Floats) -> Selection | None:
    """A selection that meets all needs, from raising the shadow price of the short groups.

    A constraint group that only the DC serves cannot make up for it on its own.
    """
    step, most = CONVERGED, candidates.shadow_price_range()[1]
    for _ in range(MOST_ROUNDS):
        selection = candidates.select(shadow_price[candidates.shelves.group])
        short = candidates.served(selection, len(needs)) < needs
        if not short.any():
            return selection
        shadow_price, step = (
            np.minimum(shadow_price * np.exp(step * short), most),
            min(1.5 * step, 1.0),
        )
    return None


def _by_group(
    candidates: Candidates, options: Ints, needs: Floats, shadow_price: Floats
) -> Selection | None:
    """The depots' best choices with this stock at the DC, or None if a group falls short."""
    choices = np.zeros(len(candidates.item), np.int64)
    for group in np.unique(candidates.shelves.group).tolist():
        shelves = (candidates.shelves.group == group).nonzero()[0]
        found = _in_group(
            candidates,
            shelves,
            options[candidates.item[shelves]],
            needs[group],
            shadow_price[group],
        )
        if found is None:
            return None
        choices[shelves] = found
    return Selection(options, choices)


def _in_group(
    candidates: Candidates, shelves: Ints, options: Ints, need: float, guess: float
) -> Ints | None:
    def respond(parts: Ints, shadow_price: float) -> Totals:
        shadow_prices = np.full(len(parts), shadow_price)
        choices = candidates.best_choices(shelves[parts], options[parts], shadow_prices)
        return candidates.totals(shelves[parts], choices)

    found = Frontier(respond, len(shelves), candidates.shadow_price_range(), guess).find(
        Limit(need)
    )
    return found.point.picked if found.met else None
