"""What changed in a location's inputs, in words, and which way each change pushes its stock."""

from collections.abc import Iterator
from typing import NamedTuple

from planner.workflows.review.state import Facts

CLEAR_CHANGE = 0.05
"""An estimate that moves by less than this share is named only if nothing else changed."""


class Cause(NamedTuple):
    """`push` is 1 if the change asks for more stock, -1 for less, and 0 if it may do either."""

    text: str
    push: int
    clear: bool = True


def own_causes(old: Facts, new: Facts) -> Iterator[Cause]:
    """The changes at this location, the most telling first."""
    if old.target != new.target:
        verb = "raised" if new.target > old.target else "lowered"
        shares = f"from {old.target * 100:.4g}% to {new.target * 100:.4g}%"
        yield Cause(f"target {verb} {shares}", _sign(old.target, new.target))
    if old.wait != new.wait:
        waits = f"from {_wait(old.wait)} to {_wait(new.wait)}"
        yield Cause(f"target changed {waits}", _sign(new.wait, old.wait))
    yield from _days("lead time from the DC", ("longer", "shorter"), old.lead_time, new.lead_time)
    if old.quantity != new.quantity:
        yield Cause(f"order quantity changed from {old.quantity:,} to {new.quantity:,}", 0)
    if old.order_sizes == new.order_sizes:  # or the estimates changed, and not the demand
        yield from _demand(old, new)


def shared_causes(old: Facts, new: Facts) -> Iterator[Cause]:
    """The changes that all of an item's locations feel."""
    if old.model != new.model:
        yield Cause(f"model changed from {old.model} to {new.model}", 0)
    if old.order_sizes != new.order_sizes:
        yield Cause(f"setting Order sizes changed to {new.order_sizes}", 0)
    times = old.supplier_lead_time, new.supplier_lead_time
    yield from _days("supplier lead time", ("longer", "shorter"), *times)
    words = "less steady", "steadier"
    yield from _days("supplier", words, old.supplier_sd, new.supplier_sd, "SD ")


def _demand(old: Facts, new: Facts) -> Iterator[Cause]:
    larger = new.largest_order > old.largest_order > 0
    if larger:
        sizes = f"{new.largest_order:,} units, was {old.largest_order:,}"
        yield Cause(f"a larger order seen ({sizes})", 1)
    elif old.largest_order > new.largest_order > 0:
        yield Cause(f"the order of {old.largest_order:,} units no longer counts", -1)
    if _shown(old.orders) != _shown(new.orders):
        way = "up" if new.orders > old.orders else "down"
        rates = f"from {_shown(old.orders)} to {_shown(new.orders)} orders a year"
        yield _measured(f"demand {way} {rates}", old.orders, new.orders)
    sizes_differ = _shown(old.mean_size) != _shown(new.mean_size)
    if sizes_differ and not larger and old.orders and new.orders:
        way = "larger" if new.mean_size > old.mean_size else "smaller"
        means = f"{_shown(new.mean_size)} units on average, was {_shown(old.mean_size)}"
        yield _measured(f"{way} orders ({means})", old.mean_size, new.mean_size)


def _days(
    what: str, words: tuple[str, str], old: float, new: float, label: str = ""
) -> Iterator[Cause]:
    if _shown(old) != _shown(new):
        word = words[0] if new > old else words[1]
        yield _measured(f"{what} {word} ({label}{_in_days(new)}, was {_shown(old)})", old, new)


def _measured(text: str, old: float, new: float) -> Cause:
    return Cause(text, _sign(old, new), abs(new - old) >= CLEAR_CHANGE * old)


def _sign(old: float, new: float) -> int:
    return 1 if new > old else -1


def _wait(days: float) -> str:
    return f"a wait of {_in_days(days)}" if days else "a fill rate"


def _in_days(days: float) -> str:
    return "1 day" if _shown(days) == "1" else f"{_shown(days)} days"


def _shown(number: float) -> str:
    decimals = 2 if number < 2 else 1 if number < 100 else 0
    return f"{round(number, decimals):,.12g}"
