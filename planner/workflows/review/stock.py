"""The stock on hand against the plan: the sheets Excess stock and Moves."""

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.portfolio.build import with_item_columns
from planner.portfolio.networks import DC, DEPOT, KEY, values_of
from planner.sheets.sheet import Sheet
from planner.workflows.review.plan import Plan
from planner.workflows.review.state import ReviewState
from planner.workflows.stock.balance import Balance, balance
from planner.workflows.stock.sheets import EXCESS_COLUMNS, MOVES_COLUMNS, excess_sheet, moves_sheet


def stock_balance(data: Dataset, plan: Plan) -> Balance | None:
    """None if no On hand is filled in. An item with an error is left out."""
    rows = plan.evaluation[plan.evaluation["role"].isin([DC, DEPOT])].reset_index(drop=True)
    if rows["on_hand"].isna().all():
        return None
    undecided = plan.undecided()
    rows = with_item_columns(rows, data.items).assign(
        no_demand=rows["no_demand"] | (rows["status"] == "obsolete"),
        undecided=[key in undecided for key in values_of(rows, *KEY)],
    )
    return balance(rows)


def stock_sheets(stock: Balance | None, earlier: ReviewState) -> list[Sheet]:
    """Once On hand is cleared, the sheets are written empty, so that no old rows stay behind."""
    if stock:
        return [excess_sheet(stock.excess), moves_sheet(stock.moves)]
    if all(row.on_hand is None for row in earlier.rows()):
        return []
    excess, moves = ([column.name for column in one] for one in (EXCESS_COLUMNS, MOVES_COLUMNS))
    return [excess_sheet(pd.DataFrame(columns=excess)), moves_sheet(pd.DataFrame(columns=moves))]
