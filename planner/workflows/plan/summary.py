"""The Summary sheet, which adds up the proposal."""

from collections.abc import Sequence
from datetime import datetime

import pandas as pd

from planner.inputs.schema import SETTINGS, display_value
from planner.portfolio.goal import Goal
from planner.portfolio.networks import DC, FIRST_ORDERS
from planner.settings import Settings
from planner.sheets.sheet import Chart, Column, Sheet, Table, named
from planner.version import __version__
from planner.workflows.plan import correction
from planner.workflows.plan.figures import Figure, figures_table
from planner.workflows.plan.goal import MEANINGS
from planner.workflows.totals import OF_SERVICE, totals

_SERVICE, _VALUE = "Expected service, over all orders", "Stock value"
_MEAN_VALUE = "Mean value on the shelf"
_WITH_TARGET, _MET = "Item-depot pairs with demand", "Pairs that meet their target"
_TARGET_SERVICE = "Expected service, where there is a target"
_OUTSIDE = "Orders a year outside the goal"
_MEANINGS = {
    _OUTSIDE: "For parts that you allow no stock. They count in no service over several parts.",
    _SERVICE: "First orders count too. Overview differs if it leaves small changes out.",
    _TARGET_SERVICE: "The same without first orders: those for a part that has not sold there yet.",
    _VALUE: "The most that is held: price × (reorder point + order quantity).",
    _MEAN_VALUE: "What is held on an average day.",
    "Holding cost a year": "The setting Holding cost rate × the mean value on the shelf.",
    "Ordering cost a year": "Order cost × purchase lines + Shipment cost × lines to depots.",
    _WITH_TARGET: "The rows of Reorder points that have customer orders and a target.",
    _MET: "Of those rows, the ones whose expected service reaches the target.",
    "Pairs that need no stock at the depot": "Of those rows, the ones with a max stock of 0.",
    "Max stock (units)": "The most units that are held: all reorder points and order quantities.",
    "Total stock (sum of reorder points)": "Not a count of units: a row with no stock adds -1.",
}
_GROUP_COLUMNS = {
    "rows": Column("Rows", "integer", 16, "Its rows on Reorder points."),
    "stocked": Column("Stocked", "integer", 11, "Those with a max stock above 0."),
    "orders": Column("Orders a year", "integer", 14, "Customer orders, first orders included."),
    "service": Column(
        "Expected service", "share", 17, "The share of these orders that are in time."
    ),
    "max_stock": Column("Max stock", "integer", 12, "The most that is held, in units."),
    "stock_value": Column(
        "Stock value", "integer", 16, "The most that is held, in money: price × max stock."
    ),
}


def summary_sheet(
    evaluation: pd.DataFrame,
    at_depots: pd.DataFrame,
    rows: pd.DataFrame,
    settings: Settings,
    figures: Sequence[Figure],
    tables: Sequence[Table] = (),
    charts: Sequence[Chart] = (),
) -> Sheet:
    """The Summary of the proposal's `evaluation`.

    at_depots:       its totals by location, with first orders divided among the depots where known
    rows:            the rows of Reorder points
    figures:         the totals
    tables, charts:  what other workflows add
    """

    def measures(table: pd.DataFrame) -> pd.Series:
        return table["measure"].fillna("").replace("", settings.dc_name)

    def classes(table: pd.DataFrame) -> pd.Series:
        return table["item_class"].fillna("").replace("", "no class")

    measure = measures(evaluation).mask(evaluation["role"] == FIRST_ORDERS, FIRST_ORDERS)
    if len(rows) == rows["item"].nunique():  # an item's one row has both its stock and its orders
        measure = (
            evaluation["item"]
            .map(measures(rows).set_axis(rows["item"]))
            .mask(evaluation["role"] == FIRST_ORDERS, FIRST_ORDERS)
        )
        at_depots = totals(evaluation, pd.Series(settings.dc_name, evaluation.index))
    groups = [
        _grouped("ByMeasure", "Service measure", totals(evaluation, measure), rows, measures(rows)),
        _grouped("ByLocation", "Location", at_depots, rows, rows["location"]),
    ]
    if rows["item_class"].fillna("").ne("").any():
        sums = totals(evaluation, classes(evaluation))
        groups.insert(0, _grouped("ByClass", "Class", sums, rows, classes(rows)))
    priced = rows["stock_value"].notna().any()
    amount = "Stock value" if priced else "Max stock"
    unit = settings.currency if priced else "units"
    own_charts = [
        Chart(f"{amount} {table.title.lower()}", "column", table.name, key, (amount,), y_title=unit)
        for table in reversed(groups)
        if len(table.data) > 1 and table.name != "ByMeasure" and (key := table.columns[0].name)
    ]
    listed = figures_table(
        "Totals", "Totals of the proposal", figures, _MEANINGS | MEANINGS | correction.MEANINGS
    )
    return Sheet(
        "Summary",
        (listed, *tables, *groups, _run_table(settings)),
        (*charts, *own_charts),
        title="Plan summary",
        lines=(_subtitle(settings),),
    )


def proposal_figures(
    evaluation: pd.DataFrame, rows: pd.DataFrame, skipped: int, goal: Goal
) -> list[Figure]:
    """The totals of `evaluation`, and counts of the `rows` of Reorder points."""
    whole, at_dc = totals(evaluation), rows[["stock_value"]][~rows["item"].duplicated()]
    aimed = rows[rows.columns.intersection([*OF_SERVICE, "target", "exact_service", "max_stock"])]
    aimed = aimed[rows["service"].notna() & rows["target"].notna()]
    figures: list[Figure] = [(_SERVICE, whole.service, "share")]
    if not goal.is_shared and abs((with_target := totals(aimed).service) - whole.service) > 1e-9:
        figures.append((_TARGET_SERVICE, with_target, "share"))
    outside = evaluation[evaluation["outside_goal"] & (evaluation["role"] != DC)]
    if (orders := outside["orders_a_year"].sum()) > 0:
        figures.append((_OUTSIDE, orders, "number"))
    dc_share = at_dc["stock_value"].sum() / (whole.stock_value or float("nan"))
    figures += [
        (_VALUE, whole.stock_value, "integer"),
        (_MEAN_VALUE, whole.mean_value, "integer"),
        ("Holding cost a year", whole.holding_cost, "integer"),
        ("Ordering cost a year", whole.ordering_cost, "integer"),
        ("Share of the value held at the DC", dc_share, "share"),
        ("Items planned", len(at_dc), "integer"),
        ("Items skipped (see Problems)", skipped, "integer"),
    ]
    if unpriced := at_dc["stock_value"].isna().sum():
        figures.append(("Items with no price, left out of the value", unpriced, "integer"))
    if not goal.is_shared or len(aimed):
        service = aimed["exact_service"].fillna(aimed["service"])
        figures += [
            (_WITH_TARGET, len(aimed), "integer"),
            (_MET, (service >= aimed["target"]).sum(), "integer"),
            ("Pairs that need no stock at the depot", (aimed["max_stock"] == 0).sum(), "integer"),
        ]
    return [
        *figures,
        ("Max stock (units)", whole.max_stock, "integer"),
        ("Total stock (sum of reorder points)", rows["reorder_point"].sum(), "integer"),
    ]


def headline(figures: Sequence[Figure], currency: str) -> tuple[tuple[str, str], ...]:
    values = {name: value for name, value, _ in figures}
    lines = [("Items planned", f"{values['Items planned']:,}")]
    if _MET in values:
        lines.append(("Targets met", f"{values[_MET]:,} of {values[_WITH_TARGET]:,}"))
    if pd.notna(service := values[_SERVICE]):
        lines.append(("Expected service", f"{service:.1%}"))
    for label, name in (("Stock value", _VALUE), ("Of that, on an average day", _MEAN_VALUE)):
        if pd.notna(values[name]):
            lines.append((label, f"{values[name]:,.0f} {currency}".strip()))
    return tuple(lines)


def _grouped(
    name: str, key: str, sums: pd.DataFrame, rows: pd.DataFrame, groups: pd.Series
) -> Table:
    """A table of `sums` by `key`. `groups` says to which of them each of `rows` belongs."""
    counts = pd.DataFrame({"rows": 1, "stocked": rows["max_stock"] > 0}).groupby(groups).sum()
    data = sums.join(counts.reindex(sums.index, fill_value=0)).sort_index()
    data = data.assign(orders=data["orders"].where(data["orders"] > 0))
    data = data.sort_values(["stock_value", "max_stock"], ascending=False)
    data = named(data, _GROUP_COLUMNS).reset_index(names=key)
    return Table(name, (Column(key, width=20), *_GROUP_COLUMNS.values()), data, f"By {key.lower()}")


def _subtitle(settings: Settings) -> str:
    money = f" Values in {settings.currency}." if settings.currency else ""
    history = ""
    if settings.history_start and settings.history_end:
        history = f", on the demand of {settings.history_start} to {settings.history_end}"
    return f"{Goal.of(settings).sentence} Model: {settings.model}{history}.{money}"


def _run_table(settings: Settings) -> Table:
    run = [("Time of the run", f"{datetime.now():%Y-%m-%d %H:%M}"), ("Version", __version__)]
    used = [(one.name, value) for one in SETTINGS if (value := display_value(one, settings))]
    data = pd.DataFrame(run + used, columns=["Setting", "Value"])
    return Table("RunSettings", (Column("Setting"), Column("Value")), data, "This run")
