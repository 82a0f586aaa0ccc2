"""The order in which to buy, and what a purchase budget leaves for later."""

import numpy as np
import pandas as pd

from planner.inputs.log import Log
from planner.workflows.stock.actions import Actions
from planner.workflows.stock.projection import in_time, plan_start
from planner.workflows.stock.table import REVIEW_DAYS, Stock, named


def ranked_purchases(stock: Stock, actions: Actions, log: Log) -> pd.DataFrame:
    """The purchases that are due now, the best first. To the columns of `Actions.moves` it adds:

    cash:     price × units
    saved:    the customer orders of the coming year that are in time with these units, and late if
              the item has to do with that much less stock all year
    is_last:  it is a last buy, and so comes first whatever the budget
    is_owed:  backorders, planned demand or a Min stock need it, so it comes next
    waits:    the purchase budget does not cover it
    """
    rows, bought, last = stock.rows, actions.purchases, actions.last_buys
    saved = np.zeros(0)
    if len(bought):
        never = plan_start(stock, actions, bought["to"].tolist(), np.inf)
        with_it, without = in_time(stock, [plan_start(stock, actions), never], bought["to"])
        saved = with_it - without
    lacking = (rows["min_stock"].fillna(0) - actions.claims.position).clip(lower=0)
    spare = actions.claims.position.clip(lower=0) * rows["is_dc"]
    is_owed = (lacking > 0) | (stock.by_item(lacking) > spare)
    bought = bought.assign(saved=saved, is_last=False, is_owed=is_owed.to_numpy()[bought["to"]])
    last = last[last["day"].between(0, REVIEW_DAYS) & (last["units"] > 0)]
    last = pd.DataFrame({"to": last["place"], "units": last["units"]})
    both = pd.concat([last.assign(is_last=True, is_owed=True), bought], ignore_index=True)

    both["cash"] = both["units"] * stock.at("price", both["to"])
    order = both.assign(
        gain=(both["saved"] / both["cash"]).round(12),
        minus_cash=-both["cash"],
        minus_place=-both["to"],
    ).sort_values(
        ["is_last", "is_owed", "gain", "saved", "minus_cash", "minus_place"], ascending=False
    )
    both = both.loc[order.index]
    both["waits"] = _is_cut(both, stock.settings.purchase_budget)
    _warn_of_budget(stock, both, log)
    return both.sort_values("waits", kind="stable", ignore_index=True)


def _is_cut(ranked: pd.DataFrame, budget: float | None) -> np.ndarray:
    """Each purchase in turn is made if it fits in what is left. One with no price always is."""
    is_cut, left = np.zeros(len(ranked), bool), np.inf if budget is None else budget
    for at, (cash, is_last) in enumerate(
        zip(ranked["cash"].fillna(0), ranked["is_last"], strict=True)
    ):
        is_cut[at] = cash > max(left, 0) + 1e-6 and not is_last
        left -= 0 if is_cut[at] else cash
    return is_cut


def _warn_of_budget(stock: Stock, ranked: pd.DataFrame, log: Log) -> None:
    budget = stock.settings.purchase_budget
    if budget is None:
        return
    last, owed = ranked[ranked["is_last"]], ranked[ranked["is_owed"] & ranked["waits"]]
    if last["cash"].sum() > budget:
        log.warn(
            f"the last buys alone take {last['cash'].sum():,.0f}, which is more than Purchase "
            "budget. They stay on Moves, as there is no later chance to buy them",
            "Settings",
        )
    if len(owed):
        log.warn(
            f"Purchase budget leaves out {named(stock.at('item', owed['to']))} that backorders, "
            f"planned demand or a Min stock need; raise it by {owed['cash'].sum():,.0f}",
            "Settings",
        )
