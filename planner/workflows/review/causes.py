"""What changed in a location's inputs, in words, and which way each change pushes its stock."""

from collections.abc import Iterator
from typing import NamedTuple

from planner.workflows.review.state import PlanInputs

CLEAR_CHANGE = 0.05
"""An estimate that moves by less than this share is named only if nothing else explains a row."""


class Cause(NamedTuple):
    """A changed input. It is `clear` if it is large enough to be named before others.

    `push` is 1 if the change asks for more stock, -1 for less, and 0 if it may do either.
    """

    text: str
    push: int
    clear: bool = True
    is_order_rate: bool = False


def own_causes(old: PlanInputs, new: PlanInputs) -> Iterator[Cause]:
    """What changed in this location's inputs since the last review, the most important first."""
    if old.goal == new.goal:  # else the targets changed with the goal
        yield from _target(old, new)
    yield from _days("lead time from the DC", ("longer", "shorter"), old.lead_time, new.lead_time)
    yield from _days(
        "order interval", ("longer", "shorter"), old.order_interval, new.order_interval
    )
    if old.quantity != new.quantity:
        yield Cause(f"order quantity changed from {old.quantity:,} to {new.quantity:,}", 0)
    if old.demand_estimate == new.demand_estimate:  # else the method changed, not the demand
        yield from _demand(old, new)


def shared_causes(old: PlanInputs, new: PlanInputs) -> Iterator[Cause]:
    """What changed for the whole item, such as the supplier's lead time or the model."""
    if old.model != new.model:
        yield Cause(f"model changed from {old.model} to {new.model}", 0)
    if old.demand_estimate != new.demand_estimate:
        yield Cause(f"setting Demand estimate changed to {new.demand_estimate}", 0)
    if old.goal != new.goal:
        yield Cause(f"setting Goal changed to {new.goal}", 0)
    times = old.supplier_lead_time, new.supplier_lead_time
    yield from _days("supplier lead time", ("longer", "shorter"), *times)
    intervals = old.supplier_interval, new.supplier_interval
    yield from _days("order interval at the supplier", ("longer", "shorter"), *intervals)
    words = "less steady", "steadier"
    yield from _days("supplier", words, old.supplier_sd, new.supplier_sd, "SD ")


def _target(old: PlanInputs, new: PlanInputs) -> Iterator[Cause]:
    if old.is_slow != new.is_slow and (old.is_slow, new.is_slow) == (old.wait > 0, new.wait > 0):
        now = "now" if new.is_slow else "no longer"
        text = f"{now} a slow mover, so its target is {_wait(new.wait)} (was {_wait(old.wait)})"
        yield Cause(text, _sign(new.wait, old.wait))
        return
    if old.wait != new.wait:
        waits = f"from {_wait(old.wait)} to {_wait(new.wait)}"
        yield Cause(f"target changed {waits}", _sign(new.wait, old.wait))
    if new.target and new.seen_orders and not (old.target or old.seen_orders):
        yield Cause("its first order gives it a target", 1)
    elif old.target != new.target:
        verb = "raised" if new.target > old.target else "lowered"
        shares = f"from {old.target * 100:.4g}% to {new.target * 100:.4g}%"
        yield Cause(f"target {verb} {shares}", _sign(old.target, new.target))


def _demand(old: PlanInputs, new: PlanInputs) -> Iterator[Cause]:
    """The causes that concern demand.

    A change counts as one of demand if the location's own orders show it. Otherwise it counts as
    one of the estimate, which also draws on other depots and items.
    """
    if new.largest_order > old.largest_order > 0:
        sizes = f"{new.largest_order:,} units, was {old.largest_order:,}"
        yield Cause(f"a larger order seen ({sizes})", 1)
    elif old.largest_order > new.largest_order > 0:
        yield Cause(f"the order of {old.largest_order:,} units no longer counts", -1)
    if short_number(old.orders) != short_number(new.orders):
        is_seen = (
            _growth(old.seen_orders, new.seen_orders) / _growth(old.orders, new.orders) > 1 / 3
        )
        what = "demand" if is_seen else "demand estimate"
        way = "up" if new.orders > old.orders else "down"
        rates = f"from {short_number(old.orders)} to {in_orders(new.orders)} a year"
        yield _measured(f"{what} {way} {rates}", old.orders, new.orders)._replace(
            is_order_rate=True
        )
    if old.largest_order != new.largest_order or not (old.orders and new.orders):
        return
    way = "larger" if new.mean_size > old.mean_size else "smaller"
    if (new.mean_size - old.mean_size) * (new.seen_size - old.seen_size) > 0:
        if short_number(old.seen_size) != short_number(new.seen_size):
            means = (
                f"{short_number(new.seen_size)} units on average, was {short_number(old.seen_size)}"
            )
            yield _measured(f"{way} orders ({means})", old.seen_size, new.seen_size)
    elif short_number(old.mean_size) != short_number(new.mean_size):
        means = f"from {short_number(old.mean_size)} to {short_number(new.mean_size)} units"
        text = f"order size estimate {'up' if way == 'larger' else 'down'} {means}"
        yield Cause(text, _sign(old.mean_size, new.mean_size), clear=False)


def _days(
    what: str, words: tuple[str, str], old: float, new: float, label: str = ""
) -> Iterator[Cause]:
    if short_number(old) != short_number(new):
        word = words[0] if new > old else words[1]
        yield _measured(
            f"{what} {word} ({label}{_in_days(new)}, was {short_number(old)})", old, new
        )


def _measured(text: str, old: float, new: float) -> Cause:
    return Cause(text, _sign(old, new), abs(new - old) >= CLEAR_CHANGE * old)


def _growth(old: float, new: float) -> float:
    return (new - old) / max(old, new) if old != new else 0.0


def _sign(old: float, new: float) -> int:
    return 1 if new > old else -1


def _wait(days: float) -> str:
    return f"a wait of {_in_days(days)}" if days else "a fill rate"


def _in_days(days: float) -> str:
    return "1 day" if short_number(days) == "1" else f"{short_number(days)} days"


def in_orders(number: float, kind: str = "") -> str:
    """As in "1 order" and "2.5 more orders"."""
    count = short_number(number)
    return " ".join(filter(None, (count, kind, "order" if count == "1" else "orders")))


def short_number(number: float) -> str:
    """The number as text, with about three significant digits: 0.25, 12.5, 1,250."""
    decimals = 2 if number < 2 else 1 if number < 100 else 0
    return f"{round(number, decimals):,.12g}"
