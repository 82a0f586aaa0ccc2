"""Which items are worth a change, and which of their rows change.

A pooled estimate moves a little whenever any item's demand does. So that this lists no item, a
target counts as a band: the late orders that it allows may be TOLERANCE more or fewer. An item is
listed if it misses even the band's lower end, or if it would save even at the upper end.
"""

from collections.abc import Sequence
from dataclasses import replace

from planner import models
from planner.models import exact
from planner.network import NO_STOCK, Depot, Network
from planner.parallel import Failure, Runner
from planner.settings import Settings
from planner.workflows.review.decisions import as_loaded
from planner.workflows.review.rows import PlannedItem
from planner.workflows.review.state import ItemRows, ReviewRow

TOLERANCE = 0.1
"""As a share of the late orders that a target allows: 95% becomes 94.5% to 95.5%."""
_MUCH_MORE = 1.25
"""An order quantity that is to grow by this factor is listed, though that saves no stock."""
_LEAST_GAIN = 1e-6
"""The least rise in service that is more than rounding."""


def worth_changing(planned: Sequence[PlannedItem], settings: Settings, runner: Runner) -> set[str]:
    """The items to list on Review: those that must change, and those whose change saves enough."""
    is_pooled = settings.model == "exact" and settings.demand_estimate != "observed"
    tolerance = TOLERANCE if is_pooled else 0.0
    chosen, close = set(), []
    for one in planned:
        if not any(is_change(row, settings) for row in one.rows):
            continue
        saves = quantity_saving(one.rows) > settings.least_yearly_saving
        if saves or _must_change(one.rows, one.network, tolerance):
            chosen.add(one.network.name)
        elif _pays(one.rows, -sum(row.unit_change for row in one.rows), settings):
            if _saving_is_close(one.rows, tolerance):
                close.append(one)
            else:
                chosen.add(one.network.name)
    return chosen | _saving_at_higher_targets(close, settings, runner)


def is_change(row: ReviewRow, settings: Settings) -> bool:
    """Whether a row's proposal differs from what the ERP holds.

    Filling in a blank is a change too, unless the location has no demand and no stock.
    """
    if not row.holds_stock:
        return False
    if row.current is not None:
        return row.differs
    if as_loaded(row.proposed, settings) is None:
        return False
    has_demand = row.inputs.orders > 0 and (row.inputs.seen_orders > 0 or row.inputs.target > 0)
    return row.differs or has_demand


def quantity_saving(item: ItemRows) -> float:
    """What the quantities of the rule `best` save a year, until they are in force.

    A large enough saving lists the item, even if its max stock rises.
    """
    return item[0].quantity_saving if any(row.changes_quantity for row in item) else 0.0


def orders_gained(item: ItemRows) -> float:
    """How many more orders a year the proposal serves in time than today's values."""
    return sum(_orders_gained(row) for row in item[1:])


def net_gain(item: ItemRows) -> float:
    """Under a shared goal: the stock value saved, plus the orders gained × their shadow price."""
    saved = -sum(row.value_change or 0 for row in item)
    return saved + _value_of_orders(item)


def _orders_gained(row: ReviewRow) -> float:
    return row.inputs.orders * ((row.service_proposed or 0) - (row.service_now or 0))


def _value_of_orders(item: ItemRows) -> float:
    return sum((row.shadow_price or 0) * _orders_gained(row) for row in item[1:])


def _must_change(item: ItemRows, network: Network, tolerance: float) -> bool:
    """Whether today's values are missing, or break something that the input asks for."""
    dc = item[0]
    if all(row.current is None for row in item) or (dc.service_now is None and dc.inputs.orders):
        return True
    locations: tuple[Network | Depot, ...] = (network, *network.depots)
    for row, location in zip(item, locations, strict=True):
        if row.holds_stock and row.differs and _breaks_a_limit(row, location):
            return True
        now, proposed = row.service_now or 0, row.service_proposed or 0
        is_short = row.missed and now < row.inputs.target - tolerance * (1 - row.inputs.target)
        if is_short and proposed > now + _LEAST_GAIN:
            return True
    return False


def _breaks_a_limit(row: ReviewRow, location: Network | Depot) -> bool:
    highest = NO_STOCK if row.status == "obsolete" else location.highest_reorder_point
    return (
        (row.current is None and row.shadow_price is None and row.proposed != NO_STOCK)
        or (location.fixed_reorder_point not in (None, row.today.reorder_point))
        or row.today.max_stock < min(row.min_stock or 0, row.proposal.max_stock)
        or (highest is not None and row.today.reorder_point > highest)
        or (row.changes_quantity and row.inputs.quantity > _MUCH_MORE * row.quantity_now)
    )


def _pays(item: ItemRows, units_saved: int, settings: Settings) -> bool:
    if (price := item[0].price) is None:
        return units_saved > 0
    return units_saved * price + _value_of_orders(item) > settings.review_saving_threshold


def _saving_is_close(item: ItemRows, tolerance: float) -> bool:
    """Whether the proposal meets a target so narrowly that a slightly higher one may undo it.

    Under a shared goal no such test is needed, as the orders that are lost count at their shadow
    price.
    """
    return item[0].shadow_price is None and any(
        row.inputs.target <= row.service_proposed < _raised(row.inputs.target, tolerance)
        for row in item[1:]
        if row.service_proposed is not None
    )


def _saving_at_higher_targets(
    planned: Sequence[PlannedItem], settings: Settings, runner: Runner
) -> set[str]:
    """Those items that would save as well, if they were planned for the band's upper end."""
    if not planned:
        return set()
    networks = [
        replace(one.network, depots=[_with_raised_target(depot) for depot in one.network.depots])
        for one in planned
    ]
    policies = runner.map_batches(exact.optimise_many, networks, "Checking", models.rough_seconds)
    chosen = set()
    for one, policy in zip(planned, policies, strict=True):
        extra = (
            0
            if isinstance(policy, Failure)
            else policy.total_stock - sum(row.proposed for row in one.rows)
        )
        if _pays(one.rows, -sum(row.unit_change for row in one.rows) - extra, settings):
            chosen.add(one.network.name)
    return chosen


def _with_raised_target(depot: Depot) -> Depot:
    return replace(depot, target=replace(depot.target, share=_raised(depot.target.share)))


def _raised(target: float, tolerance: float = TOLERANCE) -> float:
    return target and target + tolerance * (1 - target)
