"""The Summary sheet, drawn from the Reorder points table."""

from collections.abc import Sequence
from datetime import datetime

import pandas as pd

from planner.inputs.schema import SETTINGS, display_value
from planner.settings import Settings
from planner.sheets.sheet import Chart, Column, Sheet, Table
from planner.version import __version__
from planner.workflows.plan import goal
from planner.workflows.plan.figures import Figure, figures_table

__all__ = ["Figure", "figures_table"]

FIRST_ORDERS = "first orders"
_SERVICE, _VALUE = "Expected service, over all orders", "Stock value"
_MEAN_VALUE = "Mean value on the shelf"
_WITH_TARGET, _MET = "Item-depot pairs with demand", "Pairs that meet their target"
_TARGET_SERVICE = "Expected service, where there is a target"
_MEANINGS = {
    _SERVICE: "The share of all orders that are complete in time, first orders included.",
    _TARGET_SERVICE: "The same without first orders: those for a part that has not sold there yet.",
    _VALUE: "The most that is held: price × (reorder point + order quantity).",
    _MEAN_VALUE: "What is held on an average day.",
    "Holding cost a year": "The setting Holding cost rate × the mean value on the shelf.",
    "Ordering cost a year": "The setting Order cost × the orders that the DC and depots place.",
    _WITH_TARGET: "The rows of Reorder points that have customer orders and a target.",
    _MET: "Of those rows, the ones whose expected service reaches the target.",
    "Pairs that need no stock at the depot": "Of those rows, the ones with a max stock of 0.",
    "Max stock (units)": "The most units that are held: all reorder points and order quantities.",
    "Total stock (sum of reorder points)": "Not a count of units: a row with no stock adds -1.",
}
_GROUP_COLUMNS = (
    Column("Rows", "integer", 16, "Its rows on Reorder points."),
    Column("Stocked", "integer", 11, "Those with a max stock above 0."),
    Column("Orders a year", "integer", 14, "Customer orders, first orders included."),
    Column("Expected service", "share", 17, "The share of these orders that are in time."),
    Column("Max stock", "integer", 12, "The most that is held, in units."),
    Column("Stock value", "integer", 16, "The most that is held, in money: price × max stock."),
)


def summary_sheet(
    rows: pd.DataFrame,
    settings: Settings,
    figures: Sequence[Figure],
    tables: Sequence[Table] = (),
    charts: Sequence[Chart] = (),
    first_orders: pd.DataFrame | None = None,
) -> Sheet:
    """`figures` are the totals; `tables` and `charts` are what other workflows add.

    `first_orders` has their Orders a year and Served by Location, where that is known.
    """
    parts = _parts(rows)
    measure = parts["Service measure"].fillna("").replace("", settings.dc_name)
    places = parts
    if first_orders is not None:
        places = pd.concat([parts[parts["Rows"] > 0], first_orders], ignore_index=True)
    groups = [
        _grouped("ByMeasure", "By service measure", parts, measure),
        _grouped("ByLocation", "By location", places, places["Location"]),
    ]
    if (classes := parts["Class"].fillna("")).ne("").any():
        groups.insert(0, _grouped("ByClass", "By class", parts, classes.replace("", "no class")))
    priced = rows["Stock value"].notna().any()
    amount = "Stock value" if priced else "Max stock"
    unit = settings.currency if priced else "units"
    own_charts = [
        Chart(f"{amount} {table.title.lower()}", "column", table.name, key, (amount,), y_title=unit)
        for table in reversed(groups)
        if len(table.data) > 1 and table.name != "ByMeasure" and (key := table.columns[0].name)
    ]
    totals = figures_table("Totals", "Totals of the plan", figures, _MEANINGS | goal.MEANINGS)
    return Sheet(
        "Summary",
        (totals, *tables, *groups, _run_table(settings)),
        (*charts, *own_charts),
        title="Plan summary",
        lines=(_subtitle(settings),),
    )


def plan_figures(rows: pd.DataFrame, skipped: int, settings: Settings) -> list[Figure]:
    at_dc, value = ~rows["Item"].duplicated(), rows["Stock value"]
    aimed = rows[rows["Expected service"].notna() & rows["Target"].notna()]
    overall, with_target = _service(_parts(rows)), _service(_parts(aimed, first_orders=False))
    mean_value = (rows["Mean on hand"] * rows["Price"]).sum(min_count=1)
    holding = mean_value * settings.holding_cost_rate
    ordering = rows["Cost a year"].sum() - (holding if pd.notna(holding) else 0)
    figures: list[Figure] = [(_SERVICE, overall, "share")]
    if settings.goal == "each part" and abs(with_target - overall) > 1e-9:
        figures.append((_TARGET_SERVICE, with_target, "share"))
    figures += [
        (_VALUE, value.sum(min_count=1), "integer"),
        (_MEAN_VALUE, mean_value, "integer"),
        ("Holding cost a year", holding, "integer"),
        ("Ordering cost a year", ordering, "integer"),
        ("Share of the value held at the DC", _share(value[at_dc].sum(), value.sum()), "share"),
        ("Items planned", at_dc.sum(), "integer"),
        ("Items skipped (see Problems)", skipped, "integer"),
    ]
    if unpriced := value[at_dc].isna().sum():
        figures.append(("Items with no price, left out of the value", unpriced, "integer"))
    if settings.goal == "each part" or len(aimed):
        service = aimed["Exact service"].fillna(aimed["Expected service"])
        figures += [
            (_WITH_TARGET, len(aimed), "integer"),
            (_MET, (service >= aimed["Target"]).sum(), "integer"),
            ("Pairs that need no stock at the depot", (aimed["Max stock"] == 0).sum(), "integer"),
        ]
    return [
        *figures,
        ("Max stock (units)", rows["Max stock"].sum(), "integer"),
        ("Total stock (sum of reorder points)", rows["Reorder point"].sum(), "integer"),
    ]


def headline(figures: Sequence[Figure], currency: str) -> tuple[tuple[str, str], ...]:
    values = {name: value for name, value, _ in figures}
    lines = [("Items planned", f"{values['Items planned']:,}")]
    if _MET in values:
        lines.append(("Targets met", f"{values[_MET]:,} of {values[_WITH_TARGET]:,}"))
    if pd.notna(service := values[_SERVICE]):
        lines.append(("Expected service", f"{service:.1%}"))
    if _TARGET_SERVICE in values:
        lines.append(("Without first orders", f"{values[_TARGET_SERVICE]:.1%}"))
    for label, name in (("Stock value", _VALUE), ("Of that, on an average day", _MEAN_VALUE)):
        if pd.notna(values[name]):
            lines.append((label, f"{values[name]:,.0f} {currency}".strip()))
    return tuple(lines)


def _share(part: float, whole: float) -> float:
    return part / whole if whole else float("nan")


def _service(parts: pd.DataFrame) -> float:
    return _share(parts["Served"].sum(), parts["Orders a year"].sum())


def _parts(rows: pd.DataFrame, first_orders: bool = True) -> pd.DataFrame:
    """What each row adds to a total. An item's first orders are a further part, with no stock."""
    orders = rows["Orders a year"].where(rows["Expected service"].notna())
    parts = rows[["Location", "Service measure", "Class", "Max stock", "Stock value"]].assign(
        Rows=1,
        Stocked=(rows["Max stock"] > 0).astype(int),
        Served=orders * rows["Expected service"],
        **{"Orders a year": orders},
    )
    first = rows[(rows["First orders a year"] > 0) & first_orders]
    further = first[["Class"]].assign(
        Rows=0,
        Location=FIRST_ORDERS,
        Served=first["First orders a year"] * first["First orders in time"],
        **{"Orders a year": first["First orders a year"], "Service measure": FIRST_ORDERS},
    )
    return pd.concat([parts, further], ignore_index=True)


def _grouped(name: str, title: str, parts: pd.DataFrame, key: pd.Series) -> Table:
    sums = ["Rows", "Stocked", "Orders a year", "Served", "Max stock", "Stock value"]
    data = parts[sums].groupby(key).sum(min_count=1)
    data["Expected service"] = data["Served"] / data["Orders a year"]
    data = data.sort_values(["Stock value", "Max stock"], ascending=False).reset_index()
    return Table(name, (Column(str(key.name), width=20), *_GROUP_COLUMNS), data, title)


def _subtitle(settings: Settings) -> str:
    money = f" Values in {settings.currency}." if settings.currency else ""
    history = ""
    if settings.history_start and settings.history_end:
        history = f", on the demand of {settings.history_start} to {settings.history_end}"
    return f"{_goal(settings)} Model: {settings.model}{history}.{money}"


def _goal(settings: Settings) -> str:
    target = f"{settings.overall_target * 100:.4g}%"
    return {
        "each part": "Each part meets its own target.",
        "overall": f"Goal: {target} of all orders in time, for the least money.",
        "each depot": "Goal: each depot's overall target, for the least money.",
        "budget": f"Goal: the most service for a stock value of {settings.stock_budget or 0:,.0f}.",
    }[settings.goal]


def _run_table(settings: Settings) -> Table:
    run = [("Time of the run", f"{datetime.now():%Y-%m-%d %H:%M}"), ("Version", __version__)]
    used = [(one.name, value) for one in SETTINGS if (value := display_value(one, settings))]
    data = pd.DataFrame(run + used, columns=["Setting", "Value"])
    return Table("RunSettings", (Column("Setting"), Column("Value")), data, "This run")
