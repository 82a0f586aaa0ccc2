"""Which did better in a backtest: the plan, or today's values."""

import numpy as np
import pandas as pd

from planner.workflows.backtest.groups import FEWEST_LINES, TOLERANCE

PLAN_BETTER, TODAY_BETTER, NEITHER = "plan", "today", "neither"
SAME_STOCK = 0.02
"""Stock that differs by no more than this share counts as the same."""
HINDSIGHT = (
    "Today's values may have been set after these orders were known, which flatters them. "
    "The plan had not seen the orders."
)


def better(plan: pd.DataFrame, today: pd.DataFrame) -> pd.Series:
    """For each group of `groups.group_figures`, which did better, or "" with too few lines.

    Better is more service with no more stock, or less stock with no less service.
    """
    today, stock = today.reindex(plan.index), _stock_column(plan)
    gain = plan["Achieved service"] - today["Achieved service"]
    saving = today[stock] - plan[stock]
    in_service = np.sign(gain) * (gain.abs() > TOLERANCE)
    in_stock = np.sign(saving) * (saving.abs() > SAME_STOCK * np.maximum(plan[stock], today[stock]))
    score = in_service + in_stock
    cases = [score.isna() | (plan["Order lines"] < FEWEST_LINES), score > 0, score < 0]
    return pd.Series(np.select(cases, ["", PLAN_BETTER, TODAY_BETTER], NEITHER), plan.index)


def sentence(plan: pd.DataFrame, today: pd.DataFrame, group: str, currency: str) -> str:
    """Which did better in this group, with the figures of both."""
    stock = _stock_column(plan)
    unit = currency if stock == "Stock value" else "units"
    ours, theirs = (
        f"{row['Achieved service']:.1%} with stock of {row[stock]:,.0f} {unit}".strip()
        for row in (plan.loc[group], today.loc[group])
    )
    said = {
        PLAN_BETTER: "The plan did better",
        TODAY_BETTER: "Today's values did better",
        NEITHER: "Neither did better on both service and stock",
        "": "There are too few order lines to say which did better",
    }[better(plan, today)[group]]
    return f"{said}: the plan achieved {ours}, and today's values {theirs}."


def _stock_column(figures: pd.DataFrame) -> str:
    return "Stock value" if figures["Stock value"].notna().any() else "Max stock"
