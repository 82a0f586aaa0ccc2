"""What changed in a location's inputs, in words, and which way each change pushes its stock."""

from collections.abc import Iterator
from typing import NamedTuple

from planner.workflows.review.state import Facts

CLEAR_CHANGE = 0.05
"""An estimate that moves by less than this share is named only if nothing else explains a row."""


class Cause(NamedTuple):
    """`push` is 1 if the change asks for more stock, -1 for less, and 0 if it may do either."""

    text: str
    push: int
    clear: bool = True


def own_causes(old: Facts, new: Facts) -> Iterator[Cause]:
    """The changes at this location, the most telling first."""
    yield from _target(old, new)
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


def _target(old: Facts, new: Facts) -> Iterator[Cause]:
    if old.is_slow != new.is_slow and (old.is_slow, new.is_slow) == (old.wait > 0, new.wait > 0):
        now = "now" if new.is_slow else "no longer"
        text = f"{now} a slow mover, so its target is {_wait(new.wait)} (was {_wait(old.wait)})"
        yield Cause(text, _sign(new.wait, old.wait))
        return
    if old.wait != new.wait:
        waits = f"from {_wait(old.wait)} to {_wait(new.wait)}"
        yield Cause(f"target changed {waits}", _sign(new.wait, old.wait))
    if old.target != new.target:
        verb = "raised" if new.target > old.target else "lowered"
        shares = f"from {old.target * 100:.4g}% to {new.target * 100:.4g}%"
        yield Cause(f"target {verb} {shares}", _sign(old.target, new.target))


def _demand(old: Facts, new: Facts) -> Iterator[Cause]:
    """A change that the location's own history does not mostly show is called an estimate."""
    if new.largest_order > old.largest_order > 0:
        sizes = f"{new.largest_order:,} units, was {old.largest_order:,}"
        yield Cause(f"a larger order seen ({sizes})", 1)
    elif old.largest_order > new.largest_order > 0:
        yield Cause(f"the order of {old.largest_order:,} units no longer counts", -1)
    if _shown(old.orders) != _shown(new.orders):
        is_seen = (
            _growth(old.seen_orders, new.seen_orders) / _growth(old.orders, new.orders) > 1 / 3
        )
        what = "demand" if is_seen else "demand estimate"
        way = "up" if new.orders > old.orders else "down"
        rates = f"from {_shown(old.orders)} to {_shown(new.orders)} orders a year"
        yield _measured(f"{what} {way} {rates}", old.orders, new.orders)
    if old.largest_order != new.largest_order or not (old.orders and new.orders):
        return
    way = "larger" if new.mean_size > old.mean_size else "smaller"
    if (new.mean_size - old.mean_size) * (new.seen_size - old.seen_size) > 0:
        if _shown(old.seen_size) != _shown(new.seen_size):
            means = f"{_shown(new.seen_size)} units on average, was {_shown(old.seen_size)}"
            yield _measured(f"{way} orders ({means})", old.seen_size, new.seen_size)
    elif _shown(old.mean_size) != _shown(new.mean_size):
        means = f"from {_shown(old.mean_size)} to {_shown(new.mean_size)} units"
        text = f"order size estimate {'up' if way == 'larger' else 'down'} {means}"
        yield Cause(text, _sign(old.mean_size, new.mean_size), clear=False)


def _days(
    what: str, words: tuple[str, str], old: float, new: float, label: str = ""
) -> Iterator[Cause]:
    if _shown(old) != _shown(new):
        word = words[0] if new > old else words[1]
        yield _measured(f"{what} {word} ({label}{_in_days(new)}, was {_shown(old)})", old, new)


def _measured(text: str, old: float, new: float) -> Cause:
    return Cause(text, _sign(old, new), abs(new - old) >= CLEAR_CHANGE * old)


def _growth(old: float, new: float) -> float:
    return (new - old) / max(old, new) if old != new else 0.0


def _sign(old: float, new: float) -> int:
    return 1 if new > old else -1


def _wait(days: float) -> str:
    return f"a wait of {_in_days(days)}" if days else "a fill rate"


def _in_days(days: float) -> str:
    return "1 day" if _shown(days) == "1" else f"{_shown(days)} days"


def _shown(number: float) -> str:
    decimals = 2 if number < 2 else 1 if number < 100 else 0
    return f"{round(number, decimals):,.12g}"
