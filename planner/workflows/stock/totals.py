"""The stock against the plan, in money."""

from typing import NamedTuple


class StockTotals(NamedTuple):
    """None where no item has a price. Dead stock and stock on order are parts of the excess.

    purchase_value:        the purchases that are due now
    postponed_value:       those that the purchase budget leaves out, if any
    year_purchases:        all that the plan orders in the next twelve months, those included
    year_purchases_today:  the same under today's values, if the input has them
    year_end_value:        the value on hand after those twelve months, and `year_end_value_today`
    """

    excess_value: float | None = None
    dead_value: float | None = None
    on_order_value: float | None = None
    moved_value: float | None = None
    purchase_value: float | None = None
    on_hand_value: float | None = None
    postponed_value: float | None = None
    year_purchases: float | None = None
    year_purchases_today: float | None = None
    year_end_value: float | None = None
    year_end_value_today: float | None = None

    @property
    def year_net_cash(self) -> float | None:
        """The cash that the plan takes in year one beyond today's values. Negative: it frees it."""
        if self.year_purchases is None or self.year_purchases_today is None:
            return None
        return round(self.year_purchases) - round(self.year_purchases_today)  # as both are shown
