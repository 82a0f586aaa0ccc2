"""The stock on hand against the decided plan: the sheets Excess stock and Moves."""

from collections.abc import Iterator

import pandas as pd

from planner.sheets.sheet import Sheet
from planner.workflows.review.decided import DecidedPlan
from planner.workflows.review.state import ItemRows, ReviewState, StockRule
from planner.workflows.stock.balance import Balance, balance
from planner.workflows.stock.sheets import EXCESS_COLUMNS, MOVES_COLUMNS, excess_sheet, moves_sheet

_NUMBERS = ("price", "on_hand", "on_order", "units_a_year")


def stock_balance(state: ReviewState, decided: DecidedPlan) -> Balance | None:
    """None if no On hand is filled in. An item with an error is left out."""
    if all(row.on_hand is None for row in state.rows()):
        return None
    items = (item for name, item in state.items.items() if name not in state.unchecked)
    undecided = decided.undecided()
    shelves = [
        {
            "item": row.item,
            "location": row.location,
            "description": row.description,
            "is_dc": row is item[0],
            **{name: getattr(row, name) for name in _NUMBERS},
            "reorder_point": rule.reorder_point,
            "order_quantity": rule.order_quantity,
            "no_demand": row.no_demand or row.status == "obsolete",
            "undecided": row.key in undecided,
        }
        for item in items
        for row, rule in zip(item, _aimed_at(item, decided), strict=True)
        if row.holds_stock
    ]
    return (
        balance(pd.DataFrame(shelves).astype(dict.fromkeys(_NUMBERS, float))) if shelves else None
    )


def stock_sheets(stock: Balance | None, earlier: ReviewState) -> list[Sheet]:
    """Once On hand is cleared, the sheets are written empty, so that no old rows stay behind."""
    if stock:
        return [excess_sheet(stock.excess), moves_sheet(stock.moves)]
    if all(row.on_hand is None for row in earlier.rows()):
        return []
    excess, moves = ([column.name for column in one] for one in (EXCESS_COLUMNS, MOVES_COLUMNS))
    return [excess_sheet(pd.DataFrame(columns=excess)), moves_sheet(pd.DataFrame(columns=moves))]


def _aimed_at(item: ItemRows, decided: DecidedPlan) -> Iterator[StockRule]:
    """Each row's decision, or else its proposal.

    Nothing is bought for a change that the review does not propose. So an item that it leaves
    alone keeps today's values, unless the plan shows that less is enough.
    """
    is_left_alone = not any(row.listed for row in item)
    stays = is_left_alone and sum(row.unit_change for row in item) >= 0
    for row in item:
        yield decided.rule(row, row.today if stays and row.differs else row.planned)
