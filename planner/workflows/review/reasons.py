"""Each row's Reason. It names a change only if that pushes the way the reorder point moves."""

from collections.abc import Iterable
from typing import NamedTuple

from planner.inputs.names import listing
from planner.network import Network
from planner.portfolio.networks import DEPOT, DIRECT, FIRST_ORDERS
from planner.workflows.review.causes import Cause, in_orders, own_causes, shared_causes
from planner.workflows.review.selection import orders_gained, quantity_saving
from planner.workflows.review.state import ItemRows, PlanInputs, ReviewRow

MOST_CAUSES = 2
CLOSE = 0.005
"""A service this near its target may look the same as the target on the sheet."""
_NEW = {
    "part": "New part.",
    "depot": "New at this depot: its first demand.",
    "": "New: no reorder point yet.",
}


class _Named(NamedTuple):
    """A sentence of the clear causes, and one of the first slight cause. Either may be empty."""

    clear: str
    slight: str


def explained(
    item: ItemRows, network: Network, earlier: ItemRows, is_new: bool, successor: str
) -> ItemRows:
    """The item with its reasons. `is_new` says that an earlier review did not have it."""
    seen = {row.location: row for row in earlier}
    item = tuple(r._replace(earlier_inputs=_baseline(r, item[0], seen)) for r in item)
    fixed = (network.fixed_reorder_point, *(depot.fixed_reorder_point for depot in network.depots))
    rows = list(item)
    trade = _trade(item) if item[0].shadow_price is not None and item[0].inputs.orders else ""
    saving = _quantity_saving(item)
    for at, (row, point) in enumerate(zip(item, fixed, strict=True)):
        if not row.listed:
            continue
        if row.current is None:
            row = row._replace(new_as=_new_as(row, seen, is_new))
            sells = _without_demand(row, item[0]) if row.no_demand and row.inputs.orders else ""
            reason = _joined(_NEW[row.new_as], _floor(row) or sells)
        else:
            reason = _asked_for(row, point, successor) or _from_the_plan(row, item)
        status = "Being phased out, so never raised." if row.status == "phase out" else ""
        quantity = _new_quantity(row)
        if saving and row.changes_quantity:
            quantity, saving = _joined(quantity, saving), ""
        rows[at] = row._replace(reason=_joined(reason, quantity, status, trade))
        trade = ""  # it is about the whole item, so the first row has it
    return tuple(rows)


def customers_name(row: ReviewRow) -> str:
    """Whose service a row below the DC's holds, for use in a sentence."""
    if row.role == FIRST_ORDERS:
        return "a depot with no order yet"
    return "the DC's own counter" if row.role == DIRECT else row.location


def _baseline(row: ReviewRow, dc: ReviewRow, seen: dict[str, ReviewRow]) -> PlanInputs | None:
    """The inputs to compare with: the last review's.

    A second run on the same inputs, and a row that is still open, keep the comparison they had.
    """
    if (old := seen.get(row.location)) is None:
        return None
    shelf = row if row.holds_stock else dc
    shelf_then = seen.get(shelf.location, old)
    if old.inputs == row.inputs:
        return old.earlier_inputs
    still_open = shelf_then.listed and shelf_then.current == shelf.current
    return old.earlier_inputs if still_open and old.earlier_inputs else old.inputs


def _new_as(row: ReviewRow, seen: dict[str, ReviewRow], is_new: bool) -> str:
    old = seen.get(row.location)
    if is_new or (old and old.new_as):
        return old.new_as if old else "part"
    had_demand = bool(old and old.inputs.seen_orders)
    is_first = bool(seen) and row.role == DEPOT and row.inputs.seen_orders and not had_demand
    return "depot" if is_first else ""


def _asked_for(row: ReviewRow, fixed: int | None, successor: str) -> str:
    """The reason if the input dictates the proposal, by a Status, a fixed point or a Min stock."""
    if row.status == "obsolete":
        return "Obsolete, so it is not stocked."
    if fixed is not None and fixed != row.current:
        return "The input fixes this reorder point."
    if successor:
        return f"Replaced by item {successor}, so no stock is needed."
    if row.today.reorder_point < -row.quantity_now:
        return "The current reorder point is so low that stock is never held."
    return _floor(row)


def _floor(row: ReviewRow) -> str:
    if row.min_stock and row.proposal.max_stock == row.min_stock:
        return f"Min stock asks for {row.min_stock:,.0f}."
    return ""


def _from_the_plan(row: ReviewRow, item: ItemRows) -> str:
    dc = item[0]
    if row.no_demand:
        return _without_demand(row, dc)
    if not _way(row):
        return ""
    if row.role == DEPOT:
        return _at_depot(row, dc)
    if not dc.inputs.orders:
        return "No demand, so no stock is needed."
    has_depots = any(other.role != DIRECT for other in item[1:])
    return _at_dc(item) if has_depots else _at_warehouse(dc, item[1])


def _without_demand(row: ReviewRow, dc: ReviewRow) -> str:
    sells = "No demand in the history."
    if dc.inputs.orders:
        rate = in_orders(dc.inputs.orders) if dc.inputs.orders >= 0.005 else "next to no orders"
        sells = f"No demand yet, but parts like it get {rate} a year in this company."
    if row.left_to_planner:
        return f"{sells} Whether to keep its stock is your decision."
    if row.shadow_price is None and _way(row) > 0:
        return f"{sells} It has a target of its own."
    return sells


def _at_depot(row: ReviewRow, dc: ReviewRow) -> str:
    if not row.inputs.orders:
        return "No demand here, so no stock is needed."
    way, dc_way = _way(row), _way(dc)
    named = _named(_causes(row), way)
    if way > 0:
        if dc_way < 0 and not row.missed:
            return _joined(named.clear, "The DC holds less, so this depot needs more.")
        return named.clear or named.slight or _why_more(row, row.today.max_stock)
    if not row.inputs.target and row.shadow_price is None:
        if row.inputs.seen_orders:
            return named.clear or "The target is 0: not stocked."
        return named.clear or "No order here yet, so no target. The DC serves its first orders."
    emptied = not row.proposal.max_stock
    if dc_way > 0:
        moved = "The DC now holds it." if emptied else "The DC holds more, so less is needed here."
        return _joined(named.clear, moved)
    if emptied and row.shadow_price is None and not any(named) and _meets_target(row):
        return "No stock is needed here: the DC delivers in time."
    return named.clear or named.slight or _why_less(row)


def _at_warehouse(dc: ReviewRow, customers: ReviewRow) -> str:
    """The reason with one warehouse, where an item's row covers both its stock and its orders."""
    causes = [cause for cause in _causes(dc) if not cause.is_order_rate]
    if customers.earlier_inputs:
        causes = [*own_causes(customers.earlier_inputs, customers.inputs), *causes]
    named = _named(causes, _way(dc))
    if not customers.inputs.target and customers.shadow_price is None:
        return named.clear or "The target is 0: not stocked."
    why = _why_more(customers, dc.today.max_stock) if _way(dc) > 0 else _why_less(customers)
    return named.clear or named.slight or why


def _at_dc(item: ItemRows) -> str:
    dc, *depots = item
    way = _way(dc)
    against = listing([row.location for row in depots if _way(row) == -way], 3)
    short = listing(list(dict.fromkeys(customers_name(row) for row in depots if row.missed)), 3)
    if way < 0 and against:
        return _joined(_named(_causes(dc), way).clear, f"Stock moves from the DC to {against}.")
    causes = _causes(dc)
    for row in sorted(depots, key=lambda row: (not row.missed, -row.inputs.orders)):
        if row.earlier_inputs and row.role != FIRST_ORDERS:
            causes += [
                cause._replace(text=f"at {customers_name(row)}, {cause.text}")
                for cause in own_causes(row.earlier_inputs, row.inputs)
                if not cause.is_order_rate  # the DC's own row has the sum
            ]
    named = _named(causes, way)
    if named.clear:
        return named.clear
    if way < 0 and dc.shadow_price is None:
        return named.slight or "The depots meet their targets with less at the DC."
    if way < 0:
        return named.slight or _why_less(dc)
    if short:
        more = named.slight or "More at the DC shortens the wait."
        return _joined(f"Below target at {short}.", more)
    if against:
        return f"More at the DC, so that less is needed at {against}."
    return named.slight or _why_more(dc, dc.today.max_stock)


def _why_more(row: ReviewRow, held_now: int) -> str:
    if row.missed:
        is_close = (row.service_now or 0) > row.inputs.target - CLOSE
        short = f"{'Just below' if is_close else 'Below'} target with what it holds now."
        if (largest := row.inputs.largest_order) > max(held_now / 2, 2):
            return f"{short} Orders are for up to {largest:,} units, and each must be served whole."
        return short
    if row.shadow_price is not None:
        return "More stock here is a cheap way to serve more orders in time."
    if row.inputs.model == "exact":
        return "With the item's other changes, more is needed here."
    return f"The {row.inputs.model} model asks for more, though the target is met."


def _why_less(row: ReviewRow) -> str:
    if row.shadow_price is not None:
        return "The same money serves more orders elsewhere."
    if _meets_target(row):
        return "Less stock meets the target."
    return f"The {row.inputs.model} model asks for less, though that misses the target."


def _meets_target(row: ReviewRow) -> bool:
    return (row.service_proposed or 0) >= row.inputs.target


def _new_quantity(row: ReviewRow) -> str:
    """A sentence on a change of the order quantity, unless the location is not to be stocked."""
    if not row.changes_quantity or not row.proposal.max_stock:
        return ""
    return f"The order quantity goes from {row.quantity_now:,} to {row.inputs.quantity:,}."


def _quantity_saving(item: ItemRows) -> str:
    """For the item's first row with a new quantity: why `best` changes it, and the saving."""
    if (saving := quantity_saving(item)) < 0.5:
        return ""
    ways = {row.inputs.quantity > row.quantity_now for row in item if row.changes_quantity}
    why = "Fewer, larger orders" if all(ways) else "Smaller orders"
    why = why if len(ways) == 1 else "The new order quantities"
    return f"{why}, with the reorder point to suit, save the item {saving:,.0f} a year."


def _trade(item: ItemRows) -> str:
    """Under an overall goal: what the item's changes do to its stock value and its orders."""
    value, orders = sum(row.value_change or 0 for row in item), orders_gained(item)
    money = f"{'adds' if value > 0 else 'frees'} {abs(value):,.0f} of stock"
    served = f"serves {in_orders(abs(orders), 'more' if orders > 0 else 'fewer')} a year in time"
    if abs(orders) < 0.005:
        served = "serves about as many orders in time"
    return f"The item {money if round(value) else 'keeps its stock value'}, and {served}."


def _causes(row: ReviewRow) -> list[Cause]:
    if row.earlier_inputs is None:
        return []
    old, new = row.earlier_inputs, row.inputs
    return [*own_causes(old, new), *shared_causes(old, new)]


def _named(causes: Iterable[Cause], way: int) -> _Named:
    fitting = [cause for cause in causes if cause.push != -way]
    clear = "; ".join([cause.text for cause in fitting if cause.clear][:MOST_CAUSES])
    slight = next((cause.text for cause in fitting if not cause.clear), "")
    return _Named(_sentence(clear), _sentence(slight))


def _sentence(text: str) -> str:
    return text and f"{text[0].upper()}{text[1:]}."


def _way(row: ReviewRow) -> int:
    """1 if the reorder point goes up, -1 if it goes down, and 0 if it stays."""
    today = row.today.reorder_point
    return (row.proposed > today) - (row.proposed < today)


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
