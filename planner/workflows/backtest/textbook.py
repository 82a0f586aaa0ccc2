"""The textbook formula, as a benchmark: lead-time demand + z × its standard deviation."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from planner.network import DAYS_A_YEAR, NO_STOCK
from planner.portfolio.build import Portfolio
from planner.portfolio.networks import KEY

_DAYS_A_MONTH = DAYS_A_YEAR / 12


def textbook_rules(portfolio: Portfolio, planned: pd.DataFrame) -> pd.DataFrame:
    """The `planned` rules with R = μL + z √(σ²L + μ²s²), to the nearest unit, and no promise.

    μ and σ are the mean and SD of the location's own monthly demand; the DC's is all the item's.
    L and s are the mean and SD of its own lead time, in months. z is the normal quantile of the
    target: at the DC the strictest of its depots', and under a goal at least the Overall target.
    L includes the whole order interval, as in the textbooks' formula for periodic review.
    A location with no past order, or with a target of 0, holds nothing.
    """
    rows = portfolio.locations
    least = portfolio.goal.target if portfolio.goal.is_shared else 0.0
    strictest = rows.groupby("item")["share"].transform("max")
    rows = rows.assign(target=rows["share"].mask(rows["is_dc"], strictest).clip(lower=least))
    rows = rows.join(_monthly_demand(portfolio), on=KEY, how="inner")
    rows = rows[rows["holds_stock"] & (rows["target"] > 0)]
    lead_time = (rows["lead_time"] + rows["order_interval"]) / _DAYS_A_MONTH
    spread = rows["lead_time_sd"].fillna(0) / _DAYS_A_MONTH
    sd = np.sqrt(rows["variance"] * lead_time + (rows["mean"] * spread) ** 2)
    point = np.floor(rows["mean"] * lead_time + ndtri(rows["target"]) * sd + 0.5).clip(lower=0)
    stocked = rows[[*KEY, "stocked_order_quantity"]].assign(point=point)
    rules = planned.merge(stocked, "left", KEY)
    return rules.assign(
        reorder_point=rules["point"].fillna(NO_STOCK),
        order_quantity=rules["stocked_order_quantity"].fillna(1),
        promised=np.nan,
    )[planned.columns]


def _monthly_demand(portfolio: Portfolio) -> pd.DataFrame:
    """The mean and the variance of the units in a calendar month, by item and location."""
    lines = portfolio.orders.rename(columns={"depot": "location"})
    lines = pd.concat([lines, lines.assign(location=portfolio.settings.dc_name)])
    lines["month"] = lines["date"].to_numpy().astype("datetime64[M]")
    units = lines.groupby([*KEY, "month"])["quantity"].sum().astype(float)
    total, squares = units.groupby(KEY).sum(), (units**2).groupby(KEY).sum()
    months = len(pd.period_range(portfolio.start, portfolio.end, freq="M"))
    days = (portfolio.end - portfolio.start).days + 1
    variance = (squares - total**2 / months).clip(lower=0) / max(months - 1, 1)
    figures = pd.DataFrame({"mean": total * _DAYS_A_MONTH / days, "variance": variance})
    return figures * portfolio.settings.demand_scale
