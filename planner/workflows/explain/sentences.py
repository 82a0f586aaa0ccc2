"""The few plain sentences at the top of the Explain sheet."""

import math

import pandas as pd

from planner.inputs.names import counted, listing
from planner.network import DAYS_A_YEAR
from planner.workflows.explain.explanation import Explanation
from planner.workflows.totals import Totals

_RISE, _FEWEST_FOR_A_RISE = 1.5, 5
"""Explain points out a busy last year if its orders exceed the planned rate by the factor
`_RISE`, and number at least `_FEWEST_FOR_A_RISE`."""


def sentences(item: Explanation) -> tuple[str, ...]:
    parts = _about, _cover, _stock, _reason, _new_quantity, _step, _demand
    return tuple(filter(None, (part(item) for part in parts)))


def money(item: Explanation, amount: float) -> str:
    decimals = 0 if amount >= 1000 or amount == round(amount) else 2
    return f"{amount:,.{decimals}f} {item.portfolio.settings.currency}".strip()


def _about(item: Explanation) -> str:
    network, description = item.network, item.portfolio.locations["description"].iloc[0]
    parts = [description.rstrip(".") + "."] if isinstance(description, str) and description else []
    if not math.isnan(item.price):
        parts.append(f"One costs {money(item, item.price)}.")
    varies = f", give or take {network.lead_time_sd:.0f}" if network.lead_time_sd >= 0.5 else ""
    parts.append(f"The supplier delivers in {round(network.lead_time, 1):g} days{varies}.")
    return " ".join([*parts, *_order_days(item)])


def _order_days(item: Explanation) -> list[str]:
    """A sentence for each order interval, with the locations that have it."""
    rows = item.portfolio.locations
    rows = rows[rows["holds_stock"] & (rows["order_interval"] > 0)]
    return [
        f"{listing(names.tolist())} order{'s' * (len(names) == 1)} only every "
        f"{'day' if days == 1 else f'{days:g} days'}, so a need waits {days / 2:g} days on average "
        "before it is ordered."
        for days, names in rows.groupby("order_interval")["location"]
    ]


def _demand(item: Explanation) -> str:
    portfolio = item.portfolio
    orders, dc = portfolio.orders, portfolio.locations.iloc[0]
    past = "no order"
    if len(orders):
        units = counted(int(orders["quantity"].sum()), "unit")
        past = f"{counted(len(orders), 'order')} for {units}"
    recent = int((orders["date"] > pd.Timestamp(portfolio.end) - pd.DateOffset(years=1)).sum())
    if recent < len(orders):
        past += f", and {recent or 'none'} of those orders came in the last year"
    text = f"From {portfolio.start} to {portfolio.end} it had {past}."
    if not dc["orders_a_year"]:
        return f"{text} The plan expects none."
    rates = f"{_number(dc['orders_a_year'])} orders and {_number(dc['units_a_year'])} units a year"
    pooled = portfolio.settings.model == "exact" and portfolio.settings.demand_estimate == "pooled"
    text += f" The plan expects {rates}{', going by similar items too' * pooled}."
    planned = portfolio.locations["orders_per_day"].sum() * DAYS_A_YEAR
    if planned > 1.05 * dc["orders_a_year"]:
        season = " and a busy season is coming" if dc["season_factor"] > 1.05 else ""
        text += (
            f" The stock is sized for {_number(planned)} orders a year, the planned rate, as the "
            f"true rate may be higher{season}."
        )
    if recent >= _FEWEST_FOR_A_RISE and recent > _RISE * planned:
        text += (
            " The last year was much busier than that. If you expect it to go on, enter Orders a "
            "year on Stocking."
        )
    return text


def _stock(item: Explanation) -> str:
    at_dc, total = item.rows["max_stock"].iloc[0], item.planned.max_stock
    where = f", {at_dc:,} of them at the DC" if 0 < at_dc < total else ""
    if total and not where and not item.portfolio.one_warehouse:
        where = ", at the DC" if at_dc else ", none of it at the DC"
    text = f"The plan holds {_holding(item, item.planned, where)}."
    return f"{text} Today's values hold {_holding(item, item.today)}." if item.today else text


def _holding(item: Explanation, totals: Totals, where: str = "") -> str:
    text = "no stock"
    if units := int(totals.max_stock):
        value = "" if math.isnan(item.price) else f" ({money(item, totals.stock_value)})"
        text = f"at most {counted(units, 'unit')}{value}{where}"
    if math.isnan(totals.service):
        return text
    if not totals.service:
        return f"{text}, so that all its orders are late"
    return f"{text}, so that {totals.service:.1%} of its orders are in time"


def _reason(item: Explanation) -> str:
    settings, rows = item.portfolio.settings, item.portfolio.locations
    if not rows["orders_a_year"].iloc[0]:
        return ""
    if item.portfolio.goal.is_shared and item.price > 0:
        return _worth(item)
    if rows["keeps_today"].any() and item.planned.max_stock:
        return (
            "An item that has never been ordered keeps today's levels, unless you give it a "
            "Target, a Min stock or another Status on Items."
        )
    if not rows["has_target"].any():
        return "An item that has not sold yet has no target, unless you give it one on Items."
    spare = item.policy.total_stock - min(item.curve.values(), default=item.policy.total_stock)
    best = min(item.curve, key=item.curve.__getitem__, default=0)
    better = f" With {best:,} there, {counted(spare, 'unit')} less would do." if spare > 0 else ""
    if item.network.fixed_reorder_point is not None:
        return f"The DC's reorder point is fixed on Items.{better}"
    if settings.model != "exact":
        search = f" Its search stops early at the DC.{better}" if better else ""
        return f"These are the reorder points of the model {settings.model}.{search}"
    if rows[["fixed_reorder_point", "min_stock"]][rows["holds_stock"]].notna().any(axis=None) or (
        rows["status"].iloc[0] == "phase out"
    ):
        return "No less stock will do, within the limits that you set: see the notes."
    if item.portfolio.one_warehouse:
        target, lower = rows["share"].max(), item.steps["with_less"].iloc[0]
        less = (
            f" With one less it would be {math.floor(lower * 1e4) / 1e4:.2%}."
            if lower < target
            else ""
        )
        return f"That is the least stock that meets its target of {target:.1%}.{less}"
    text = "That is the least stock that meets its targets, however DC and depots share it."
    if (~rows["is_dc"] & ~rows["has_target"] & (rows["orders_a_year"] > 0)).any():
        text += " Depots that have not sold it yet have no target, but their first orders count."
    return text


def _new_quantity(item: Explanation) -> str:
    """What the rule `best` has changed, at the first location with another order quantity."""
    rows = item.rows[item.rows["holds_stock"] & (item.rows["max_stock"] > 0)]
    changed = rows[rows["order_quantity"] != rows["given_order_quantity"]]
    if changed.empty or (saving := item.rows["quantity_saving"].iloc[0]) < 0.5:
        return ""
    first = changed.iloc[0]
    where = "" if item.portfolio.one_warehouse else f" at {first['location']}"
    more = f", and changes at {len(changed) - 1} more" * (len(changed) > 1)
    return (
        f"That is with the best order quantity, which goes from {first['given_order_quantity']:,} "
        f"to {first['order_quantity']:,}{where}{more}. It saves {money(item, round(saving))} a "
        "year in holding and ordering."
    )


def _worth(item: Explanation) -> str:
    rows = item.portfolio.locations
    names = rows["location"][~rows["is_dc"]]
    worths = names.map(item.proposal.shadow_prices).dropna()
    worths = (
        worths
        if len(worths)
        else pd.Series(list(item.proposal.shadow_prices.values()), dtype=float)
    )
    if worths.empty:
        return ""
    low, high = (money(item, amount) for amount in (worths.min(), worths.max()))
    amount = low if low == high else f"{low} to {high}, by depot"
    return (
        "All parts share one goal. So stock goes where one more order in time a year takes less "
        f"stock value than {amount}, and where you set a floor."
    )


def _cover(item: Explanation) -> str:
    """How many usual orders the reorder point is good for, at the location that holds most."""
    rows, portfolio = item.rows, item.portfolio
    row = rows.loc[rows["max_stock"][rows["holds_stock"]].idxmax()]
    orders = portfolio.orders
    sizes = orders["quantity"][row["is_dc"] | (orders["depot"] == row["location"])]
    if not (row["max_stock"] and row["orders_a_year"] and len(sizes)):
        return ""
    usual, days = int(sizes.quantile(0.5, "higher")), row["lead_time"]
    larger = f", and the largest was for {sizes.max():,}" if sizes.max() > usual else ""
    expected = row["orders_a_year"] * days / DAYS_A_YEAR
    where = "" if portfolio.one_warehouse else f" at {row['location']}"
    point, least = int(row["reorder_point"]), int(row["reorder_point"]) + 1
    covers = f"covers {least // usual:,} such order{'s' * (least // usual != 1)}"
    cover = (
        f"A reorder point of {point:,} (Min {least:,}){where} keeps at least "
        f"{counted(least, 'unit')} on hand or on order, which "
        f"{covers if least >= usual else 'is less than one such order'}"
    )
    if least <= 0:
        cover = f"With a reorder point of {point:,}{where}, it is ordered once someone waits"
    comes = f"{_number(expected)} orders come on average, and at times more"
    if expected < 0.05:
        comes = "a second order seldom comes, so it is the size of one order that counts"
    return (
        f"Orders are usually for {counted(usual, 'unit')}{larger}. {cover}. In a lead time of "
        f"{round(days, 1):g} days, {comes}."
    )


def _step(item: Explanation) -> str:
    """A sentence on where one more unit would gain the most, and one less would lose the least."""
    steps, names = item.steps, item.portfolio.locations["location"]
    parts = []
    for column, word, verb, change in (
        ("gained", "more", "cost", "keep {} from being late"),
        ("lost", "less", "save", "make {} late"),
    ):
        per_unit = (steps[column] / steps["Units"]).dropna()
        if len(per_unit):
            at = per_unit.idxmax() if column == "gained" else per_unit.idxmin()
            units, orders = int(steps["Units"][at]), max(steps[column][at], 0)
            step = "One unit" if units == 1 else f"One pack of {units:,}"
            where = "" if item.portfolio.one_warehouse else f" at {names[at]}"
            value = (
                "" if math.isnan(item.price) else f"{verb} {money(item, units * item.price)} and "
            )
            parts.append(f"{step} {word}{where} would {value}{_effect(change, orders)}.")
    return " ".join(parts)


def _effect(change: str, orders: float) -> str:
    if orders < 0.001:
        return "make next to no difference"
    seldom = f" (one in {1 / orders:,.0f} years)" if orders < 0.5 else ""
    return change.format(f"{_number(orders)} orders a year{seldom}")


def _number(value: float) -> str:
    """The value as text, with at least two significant digits."""
    return f"{value:,.{max(1 - math.floor(math.log10(value or 1)), 0)}f}"
