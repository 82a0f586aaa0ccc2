"""The Summary sheet, drawn from the Reorder points table alone."""

from collections.abc import Sequence
from datetime import datetime

import pandas as pd

from planner.inputs.schema import SETTINGS, display_value
from planner.settings import Settings
from planner.sheets.sheet import Chart, Column, Kind, Sheet, Table
from planner.version import __version__

Figure = tuple[str, float, Kind]
"""A total's name, its value, and how it is shown."""

_GROUP_COLUMNS = (
    Column("Rows", "integer", 16, "Item-location rows on Reorder points."),
    Column("Stocked", "integer", 11, "Those with a max stock above 0."),
    Column("Orders a year", "integer", 14, "Customer orders."),
    Column("Expected service", "share", 17, "The mean over customer orders."),
    Column("Max stock", "integer", 12, "The sum of R + Q, in units."),
    Column("Stock value", "money", 16, "The sum of price × max stock."),
)


def summary_sheet(
    rows: pd.DataFrame,
    settings: Settings,
    figures: Sequence[Figure],
    tables: Sequence[Table] = (),
    charts: Sequence[Chart] = (),
) -> Sheet:
    """`figures` are the totals; `tables` and `charts` are what other workflows add."""
    measure = rows["Service measure"].where(rows["Target"].notna(), settings.dc_name)
    by_measure = _grouped(
        "ByMeasure", "By service measure", rows, measure.rename("Service measure")
    )
    by_location = _grouped("ByLocation", "By location", rows, rows["Location"])
    priced = rows["Stock value"].notna().any()
    amount = "Stock value" if priced else "Max stock"
    unit = settings.currency if priced else "units"
    own_charts = (
        Chart(f"{amount} by location", "column", "ByLocation", "Location", (amount,), y_title=unit),
        Chart(
            f"{amount} by service measure",
            "column",
            "ByMeasure",
            "Service measure",
            (amount,),
            y_title=unit,
        ),
    )
    totals = figures_table("Totals", "Totals of the plan", figures)
    return Sheet(
        "Summary",
        (totals, *tables, by_measure, by_location, _run_table(settings)),
        (*charts, *own_charts),
        title="Plan summary",
        lines=(_subtitle(settings),),
    )


def figures_table(name: str, title: str, figures: Sequence[Figure]) -> Table:
    data = pd.DataFrame([figure[:2] for figure in figures], columns=["Figure", "Value"])
    columns = (Column("Figure", width=44), Column("Value", "number", 16))
    return Table(name, columns, data, title, tuple(figure[2] for figure in figures))


def plan_figures(rows: pd.DataFrame, skipped: int) -> list[Figure]:
    at_dc = rows["Target"].isna()
    depots = rows[rows["Expected service"].notna()]
    service = depots["Exact service"].fillna(depots["Expected service"])
    value = rows["Stock value"]
    figures: list[Figure] = [
        ("Items planned", at_dc.sum(), "integer"),
        ("Items skipped (see Problems)", skipped, "integer"),
        ("Item-depot pairs with demand", len(depots), "integer"),
        ("Pairs that meet their target", (service >= depots["Target"]).sum(), "integer"),
        ("Pairs that need no stock at the depot", (depots["Max stock"] == 0).sum(), "integer"),
        ("Expected service, over all orders", _service(depots), "share"),
        ("Total stock (sum of reorder points)", rows["Reorder point"].sum(), "integer"),
        ("Max stock (units)", rows["Max stock"].sum(), "integer"),
        ("Stock value", value.sum(min_count=1), "money"),
        ("Share of the value held at the DC", _share(value[at_dc].sum(), value.sum()), "share"),
    ]
    if unpriced := value[at_dc].isna().sum():
        figures.append(("Items with no price, left out of the value", unpriced, "integer"))
    return figures


def headline(figures: Sequence[Figure], currency: str) -> tuple[tuple[str, str], ...]:
    values = {name: value for name, value, _ in figures}
    met, pairs = values["Pairs that meet their target"], values["Item-depot pairs with demand"]
    lines = [
        ("Items planned", f"{values['Items planned']:,}"),
        ("Targets met", f"{met:,} of {pairs:,}"),
    ]
    if pd.notna(service := values["Expected service, over all orders"]):
        lines.append(("Expected service", f"{service:.1%}"))
    if pd.notna(value := values["Stock value"]):
        lines.append(("Stock value", f"{value:,.0f} {currency}".strip()))
    return tuple(lines)


def _share(part: float, whole: float) -> float:
    return part / whole if whole else float("nan")


def _service(depots: pd.DataFrame) -> float:
    orders = depots["Orders a year"]
    return _share((depots["Expected service"] * orders).sum(), orders.sum())


def _grouped(name: str, title: str, rows: pd.DataFrame, key: pd.Series) -> Table:
    orders = rows["Orders a year"].where(rows["Target"].notna())
    parts = {
        "Rows": 1,
        "Stocked": rows["Max stock"] > 0,
        "Orders a year": orders,
        "Expected service": rows["Expected service"] * orders,
        "Max stock": rows["Max stock"],
        "Stock value": rows["Stock value"],
    }
    data = pd.DataFrame(parts, index=rows.index).groupby(key).sum(min_count=1)
    data["Expected service"] /= data["Orders a year"]
    data = data.sort_values(["Stock value", "Max stock"], ascending=False).reset_index()
    return Table(name, (Column(str(key.name), width=20), *_GROUP_COLUMNS), data, title)


def _subtitle(settings: Settings) -> str:
    money = f" Values in {settings.currency}." if settings.currency else ""
    history = ""
    if settings.history_start and settings.history_end:
        history = f", on the demand of {settings.history_start} to {settings.history_end}"
    return f"Model: {settings.model}{history}.{money}"


def _run_table(settings: Settings) -> Table:
    run = [("Time of the run", f"{datetime.now():%Y-%m-%d %H:%M}"), ("Version", __version__)]
    used = [(one.name, value) for one in SETTINGS if (value := display_value(one, settings))]
    data = pd.DataFrame(run + used, columns=["Setting", "Value"])
    return Table("RunSettings", (Column("Setting"), Column("Value")), data, "This run")
