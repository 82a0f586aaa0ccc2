"""The stock against the plan, in money."""

from typing import NamedTuple


class StockTotals(NamedTuple):
    """None where no item has a price. Dead stock and stock on order are parts of the excess."""

    excess_value: float | None = None
    dead_value: float | None = None
    on_order_value: float | None = None
    moved_value: float | None = None
    purchase_value: float | None = None
    on_hand_value: float | None = None
