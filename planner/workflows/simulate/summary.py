"""What a simulation adds to the Summary sheet."""

import math

import pandas as pd

from planner.portfolio.networks import FIRST_ORDERS, Portfolio
from planner.sheets.sheet import Chart, Column, Table
from planner.simulation.results import MET, MISSED, VERDICTS, WITHIN_NOISE
from planner.workflows.plan.figures import Figure, figures_table
from planner.workflows.totals import by_depot, totals

_MODEL_ERROR = 1e-5  # the numerical error in a promise
_BANDS = {  # of promised service, by where each begins
    0: "below 50%",
    0.5: "50% to 80%",
    0.8: "80% to 90%",
    0.9: "90% to 95%",
    0.95: "95% to 96%",
    0.96: "96% to 97%",
    0.97: "97% to 98%",
    0.98: "98% to 99%",
    0.99: "99% and up",
}
_BAND_COLUMNS = (
    Column("Promise", help="The service that the model expects."),
    Column("Pairs", "integer", help="Rows of Simulation: each is one item at one location."),
    Column("Promised", "share", help="The mean over these rows."),
    Column("Simulated", "share", help="The mean over these rows."),
    *(Column(name.capitalize(), "integer", 14, "Rows with this verdict.") for name in VERDICTS),
)
_DEPOT_COLUMNS = (
    Column("Location"),
    Column("Promised service", "share", help="Over all the depot's orders, first orders included."),
    Column("Simulated service", "share", help="Over the same orders."),
)
_PROMISED, _SIMULATED, _IN_UNITS = "Promised service", "Simulated service", "Service in units"
_MEANINGS = {
    "Customers": "Orders in all the simulated years.",
    "Promised service, over all customers": "The model's, before the self-check's correction.",
    "Simulated service, over all customers": "First orders count too.",
    _IN_UNITS: "The share of all units that were in those orders. Large orders wait more often.",
    "Pairs that met their target": "A pair is one item at one location.",
    "Pairs below it, but within noise": "So little below that it may be chance.",
    "Promises that lie between Low and High": "About 95% or more, if the model is right.",
    "Fill rate of the DC": "The share of the orders to the DC that left at once.",
}


def describe(
    rows: pd.DataFrame, portfolio: Portfolio, subject: str
) -> tuple[list[Table], list[Chart]]:
    """The tables and charts for Summary, from the `simulation_rows`.

    `subject` names what was simulated: "the plan", or "the current reorder points".
    """
    years = portfolio.settings.simulation_years
    title = f"Simulation of {subject}, {years:,} year{'s' * (years != 1)}"
    bands = _by_promise(rows)
    chart = Chart(
        f"Promised against simulated service of {subject}",
        "curve",
        bands.name,
        "Promised",
        ("Promised", "Simulated"),
        x_title="promised service (a dot is a group of rows)",
        y_title="simulated service",
        marked=("Simulated",),
    )
    tables = [figures_table("SimulationTotals", title, _figures(rows), _MEANINGS), bands]
    if len((depots := _by_depot(rows, portfolio)).data) > 1:
        tables.insert(1, depots)
    return tables, [chart] if len(bands.data) else []


def headline(rows: pd.DataFrame, subject: str, currency: str) -> list[tuple[str, str]]:
    counts = rows["Verdict"].value_counts()
    lines = [("Simulated", subject)]
    if pd.notna(service := over_all_orders(rows[~rows["is_dc"]], _SIMULATED)):
        lines.append((_SIMULATED, f"{service:.1%}"))
    if judged := int((rows["Verdict"] != "").sum()):
        lines.append(("Targets missed", f"{counts.get(MISSED, 0):,} of {judged:,}"))
    for name in ("Holding cost", "Ordering cost"):
        if pd.notna(cost := rows[name].sum(min_count=1)):
            lines.append((f"Simulated {name.lower()} a year", f"{cost:,.0f} {currency}".strip()))
    return lines


def share_within_interval(rows: pd.DataFrame) -> float:
    """The share of the promises that lie within the simulation's 95% confidence interval."""
    rows = rows.dropna(subset=[_PROMISED, "Low"])
    low, high = rows["Low"] - _MODEL_ERROR, rows["High"] + _MODEL_ERROR
    return rows[_PROMISED].between(low, high).mean()


def over_all_orders(rows: pd.DataFrame, column: str) -> float:
    """The mean of `column` over all orders. It is NaN unless all rows with orders have a value."""
    orders = _weighted(rows, column)
    is_whole = orders["service"][orders["orders_a_year"] > 0].notna().all()
    return totals(orders).service if is_whole else math.nan


def _weighted(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """`column` as the service of an evaluation, for `totals` to weigh.

    A promise counts for the orders that are expected, and a result for those that were simulated.
    Service in units counts for their units.
    """
    orders = rows["weight"]
    if column == _PROMISED:
        orders = rows["orders_a_year"] * rows["season_factor"]
    elif column == _IN_UNITS:
        orders = orders * rows["mean_size"].fillna(0)
    names = ["item", "location", "outside_goal"]
    return rows[names].assign(service=rows[column], orders_a_year=orders, price=1.0)


def _figures(rows: pd.DataFrame) -> list[Figure]:
    depots, counts = rows[~rows["is_dc"]], rows["Verdict"].value_counts()
    return [
        ("Customers", depots["Customers"].sum(), "integer"),
        ("Promised service, over all customers", over_all_orders(depots, _PROMISED), "share"),
        ("Simulated service, over all customers", over_all_orders(depots, _SIMULATED), "share"),
        (_IN_UNITS, over_all_orders(depots, _IN_UNITS), "share"),
        ("Pairs that met their target", counts.get(MET, 0), "integer"),
        ("Pairs below it, but within noise", counts.get(WITHIN_NOISE, 0), "integer"),
        ("Pairs that missed it", counts.get(MISSED, 0), "integer"),
        (
            "Promises that lie between Low and High",
            share_within_interval(_own_customers(rows)),
            "share",
        ),
        ("Mean wait (days)", over_all_orders(depots, "Mean wait (days)"), "number"),
        ("Fill rate of the DC", over_all_orders(rows[rows["is_dc"]], _SIMULATED), "share"),
        ("Mean on hand (units)", rows["Mean on hand"].sum(), "integer"),
        ("Mean on hand value", rows["Mean on hand value"].sum(min_count=1), "money"),
        ("Holding cost a year", rows["Holding cost"].sum(min_count=1), "money"),
        ("Ordering cost a year", rows["Ordering cost"].sum(), "money"),
    ]


def _own_customers(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows of depots that had customers, without the rows of first orders."""
    return rows[~rows["is_dc"] & (rows["role"] != FIRST_ORDERS) & (rows["Customers"] > 0)]


def _by_depot(rows: pd.DataFrame, portfolio: Portfolio) -> Table:
    rows, data = rows[~rows["is_dc"] & (rows["orders_a_year"] > 0)], {}
    for column in (_PROMISED, _SIMULATED):
        orders = by_depot(portfolio, _weighted(rows, column))
        unknown = orders["location"][orders["service"].isna() & (orders["orders_a_year"] > 0)]
        service = totals(orders, "location")["service"]
        data[column] = service.mask(service.index.isin(unknown))
    table = pd.DataFrame(data).sort_index().reset_index(names="Location")
    return Table("SimulationByDepot", _DEPOT_COLUMNS, table, "Simulated service by depot")


def _by_promise(rows: pd.DataFrame) -> Table:
    """Promised against simulated service, in bands of the promise.

    A row with no target and a promise of 0 is left out, as it would only squash the chart.
    """
    rows = _own_customers(rows)
    rows = rows[(rows[_PROMISED] > 0) | (rows["Verdict"] != "")]
    bands = pd.cut(rows[_PROMISED], [*_BANDS, 2], right=False, labels=[*_BANDS.values()])
    bands = bands.rename("Promise")
    groups = rows.groupby(bands, observed=True)
    data = pd.DataFrame(
        {
            "Pairs": groups.size(),
            "Promised": groups[_PROMISED].mean(),
            "Simulated": groups[_SIMULATED].mean(),
        }
    )
    for name in VERDICTS:
        data[name.capitalize()] = (rows["Verdict"] == name).groupby(bands, observed=True).sum()
    data = data.reset_index().astype({"Promise": str})
    return Table("ByPromise", _BAND_COLUMNS, data, "Promised against simulated service")
