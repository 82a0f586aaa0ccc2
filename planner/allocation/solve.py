"""The selection from a catalogue that meets one limit, or a target in each zone."""

from typing import NamedTuple

import numpy as np

from planner.allocation.catalogue import Catalogue, Selection, Totals
from planner.allocation.frontier import Found, Frontier, Limit
from planner.models.exact.arrays import Floats, Ints

PRECISION = 1e-5
"""The exact model's numerical error in a service level."""
_LARGE, _QUICK_RESOLUTION = 1000, 1.4
MOST_ROUNDS = 100
SETTLED = 0.004
"""The zones' worths are adjusted until none moves by more than this share."""


class Allocation(NamedTuple):
    """A selection, and the worth of one more order in each zone.

    If the goal is not `met`, the selection is the nearest that there is.
    """

    selection: Selection
    worth: Floats
    met: bool


class Curve:
    """The most orders in time for each stock value, over all zones together.

    A `quick` curve, of a catalogue that is large, skips the smallest steps of its busiest items.
    """

    def __init__(self, catalogue: Catalogue, guess: float = 0.0, quick: bool = False) -> None:
        self._catalogue = catalogue
        guess = guess or catalogue.typical_worth()
        count, worth_range = len(catalogue.items), catalogue.worth_range()
        resolution = _QUICK_RESOLUTION if quick and count > _LARGE else 1.0
        self._frontier = Frontier(
            catalogue.respond, count, worth_range, guess, resolution, catalogue.options
        )

    def serving(self, orders: float) -> Allocation:
        """The least stock value that serves so many orders a year in time."""
        return self._allocation(self._frontier.find(Limit(orders)))

    def within(self, budget: float) -> Allocation:
        """The most orders in time for at most this stock value. Useless stock is not bought."""
        found = self._frontier.find(Limit(budget, is_budget=True))
        enough = self.most_served() - PRECISION * self._catalogue.shelves.orders.sum()
        if found.met and found.point.served.sum() > enough:
            cheaper = self._frontier.find(Limit(enough))
            if cheaper.point.value.sum() <= found.point.value.sum():
                found = cheaper
        return self._allocation(found)

    def most_served(self) -> float:
        return float(self._frontier.top().served.sum())

    def _allocation(self, found: Found) -> Allocation:
        catalogue = self._catalogue
        selection = catalogue.select(found.point.worth[catalogue.item], found.point.picked)
        return Allocation(selection, np.array([found.worth]), found.met)


def meet_targets(catalogue: Catalogue, needs: Floats, guess: Floats | None = None) -> Allocation:
    """A low stock value with which each zone has its `needs` of orders served.

    Zones interact only through the DC. Their worths settle the DC's stock, and with that stock
    each zone is then solved on its own.
    """
    zone, (least, most) = catalogue.shelves.zone, catalogue.worth_range()
    fullest = catalogue.fullest()
    if (catalogue.served(fullest, len(needs)) < needs).any():
        return Allocation(fullest, np.full(len(needs), most), False)
    steps = np.full(len(needs), 0.5 if guess is None else 0.03)
    if guess is None:
        guess = np.full(len(needs), Curve(catalogue).serving(needs.sum()).worth[0])
    worth = _settled_worth(catalogue, needs, guess.clip(least, most), steps)

    enough = _raised(catalogue, needs, worth) or fullest
    dc_stocks = catalogue.select(worth[zone]).options, enough.options
    trimmed = [_by_zone(catalogue, options, needs, worth) for options in dc_stocks]
    best = min((enough, *filter(None, trimmed)), key=catalogue.value)
    return Allocation(best, np.where(worth > least, worth, 0.0), True)


def _settled_worth(catalogue: Catalogue, needs: Floats, worth: Floats, steps: Floats) -> Floats:
    """The worths that give the highest lower bound, as far as a simple search finds them.

    A zone's worth rises while it is short and falls while it is not. Its step grows while the
    direction stays the same, and is halved when it turns.
    """
    least, most = catalogue.worth_range()
    best, highest, last = worth, -np.inf, np.zeros(len(needs))
    for _ in range(MOST_ROUNDS):
        selection = catalogue.select(worth[catalogue.shelves.zone])
        short = needs - catalogue.served(selection, len(needs))
        bound = catalogue.value(selection) + float(worth @ short)
        if bound >= highest:
            best, highest = worth, bound
        direction = np.where(short > 0, 1.0, -1.0 * (worth > least))
        turn = direction * last
        steps = np.minimum(steps * np.select([turn > 0, turn < 0], [1.3, 0.5], 1.0), 2.0)
        if (steps * np.abs(direction)).max() < SETTLED:
            break
        worth, last = (worth * np.exp(direction * steps)).clip(least, most), direction * (turn >= 0)
    return best


def _raised(catalogue: Catalogue, needs: Floats, worth: Floats) -> Selection | None:
    """A selection that meets all needs, from raising the worth in the zones that are short.

    A zone that only the DC serves cannot make up for it on its own.
    """
    step, most = SETTLED, catalogue.worth_range()[1]
    for _ in range(MOST_ROUNDS):
        selection = catalogue.select(worth[catalogue.shelves.zone])
        short = catalogue.served(selection, len(needs)) < needs
        if not short.any():
            return selection
        worth, step = np.minimum(worth * np.exp(step * short), most), min(1.5 * step, 1.0)
    return None


def _by_zone(catalogue: Catalogue, options: Ints, needs: Floats, worth: Floats) -> Selection | None:
    """The depots' best choices with this stock at the DC, or None if a zone cannot do with it."""
    choices = np.zeros(len(catalogue.item), np.int64)
    for zone in np.unique(catalogue.shelves.zone).tolist():
        shelves = (catalogue.shelves.zone == zone).nonzero()[0]
        found = _in_zone(
            catalogue, shelves, options[catalogue.item[shelves]], needs[zone], worth[zone]
        )
        if found is None:
            return None
        choices[shelves] = found
    return Selection(options, choices)


def _in_zone(
    catalogue: Catalogue, shelves: Ints, options: Ints, need: float, guess: float
) -> Ints | None:
    def respond(parts: Ints, worth: float) -> Totals:
        worths = np.full(len(parts), worth)
        choices = catalogue.best_choices(shelves[parts], options[parts], worths)
        return catalogue.totals(shelves[parts], choices)

    found = Frontier(respond, len(shelves), catalogue.worth_range(), guess).find(Limit(need))
    return found.point.picked if found.met else None
