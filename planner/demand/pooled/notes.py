"""What the Note tells a planner of the pooled estimate."""

import numpy as np

from planner.demand.past import Floats, Ints, Mask
from planner.demand.pooled.rates import Rates
from planner.demand.pooled.seasons import Seasons

_NOTED_GROWTH = 1.3
_REGULAR = 0.6  # a dispersion below this is mentioned
_MONTHS = "January February March April May June July August September October November December"
_BURSTS = "Lines come in bursts, so those of one day are planned as one order."
_AT_INTERVALS = "Orders come at regular intervals, so less stock is needed."
_NEW_SIZES = "Order sizes have changed, so only the last year's are used."


def item_notes(rates: Rates, seasons: Seasons, coming: Floats) -> list[str]:
    """For each item, its season, or else its trend, or else that its orders are regular."""
    notes = [""] * len(coming)
    for at in np.flatnonzero(rates.dispersion < _REGULAR).tolist():
        notes[at] = _AT_INTERVALS
    for at in np.flatnonzero(abs(np.log(rates.growth)) > np.log(_NOTED_GROWTH)).tolist():
        notes[at] = _trend(rates.growth[at])
    for at in np.flatnonzero(seasons.found).tolist():
        notes[at] = _season(seasons.factors[:, at], coming[at], seasons.own[at])
    return notes


def pair_notes(
    of_items: list[str], item: Ints, of_changes: list[str], new_sizes: Mask, bursts: Mask
) -> list[str]:
    """A pair that has risen or stopped says so instead of what holds for its item."""
    notes = [change or of_items[at] for change, at in zip(of_changes, item.tolist(), strict=True)]
    for flags, sentence in ((new_sizes, _NEW_SIZES), (bursts, _BURSTS)):
        for at in np.flatnonzero(flags).tolist():
            notes[at] = f"{notes[at]} {sentence}".lstrip()
    return notes


def _trend(growth: float) -> str:
    direction = "rising" if growth > 1 else "falling"
    return (
        f"Demand has been {direction}. Planned for the coming lead time, as if it goes on "
        f"{direction} by about {round(abs(growth - 1), 1):.0%} a year."
    )


def _season(factors: Floats, coming: float, own: bool) -> str:
    subject = "Seasonal:" if own else "Seasonal, like your other items:"
    level = f"{coming:.1f} times" if coming >= 1 else f"{coming:.0%} of"
    return (
        f"{subject} busiest in {_MONTHS.split()[int(factors.argmax())]}. "
        f"Planned for the coming lead time, at {level} the year's average demand."
    )
