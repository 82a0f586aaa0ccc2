"""The Simulation sheet."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from planner.portfolio.build import Portfolio
from planner.portfolio.networks import FIRST_ORDERS, shown_rows
from planner.sheets.sheet import Column, Sheet, Table
from planner.simulation.results import MET, MISSED, WITHIN_NOISE
from planner.simulation.workers import FIGURES, Result, Task
from planner.workflows.evaluation import costs, expected_share

COLUMNS = (
    Column("Item", width=15, help="The item's code."),
    Column("Description", width=28, help="From the Items sheet.", optional=True),
    Column("Location", width=14, help="The DC, or a depot."),
    Column("Source", width=10, help="Whose reorder points these are: plan or current."),
    Column("Reorder point", "integer", 12, "The reorder point that was simulated."),
    Column("Order quantity", "integer", 13, "Q: the location orders multiples of it."),
    Column("Target", "share", 10, "The share of customer orders to be complete in time."),
    Column("Wait time (days)", "number", 13, "How long a customer may wait; 0 for a fill rate."),
    Column("Customers", "integer", 14, "Orders in all simulated years. At the DC: depots' orders."),
    Column("Promised service", "share", 13, "What the model expects of these reorder points."),
    Column(
        "Simulated service",
        "share",
        14,
        "The share of orders that were complete in time. "
        "At the DC: its fill rate, the share of depots' orders that left at once.",
    ),
    Column("Low", "share", 9, "The true service is very likely (95%) between Low and High."),
    Column("High", "share", 9, "The true service is very likely (95%) between Low and High."),
    Column(
        "Verdict",
        width=13,
        help="met: the simulated service reaches the target. within noise: it is so little lower "
        "that this may be chance. missed: even High is below the target.",
        tones=((MET, "good"), (WITHIN_NOISE, "caution"), (MISSED, "bad")),
    ),
    Column("Service in units", "share", 10, "The share of units that were in orders in time."),
    Column("Mean wait (days)", "number", 14, "Over all orders, those served at once included."),
    Column("95% wait (days)", "number", 13, "95% of the orders were complete within this time."),
    Column("Mean on hand", "number", 12, "Units on the shelf, reserved ones included."),
    Column("Mean on hand value", "money", 15, "Price × mean on hand."),
    Column("Holding cost", "money", 13, "A year: mean on hand value × Holding cost rate."),
    Column(
        "Ordering cost",
        "money",
        13,
        "A year, at the forecast Orders a year: the DC's own orders × Order cost, or a "
        "depot's × Shipment cost.",
    ),
    Column("Note", width=45, help="What to know about this row.", wrap=True),
)
_HEADERS = {
    "customers": "Customers",
    "service": "Simulated service",
    "service_in_units": "Service in units",
    "low": "Low",
    "high": "High",
    "mean_wait": "Mean wait (days)",
    "wait_95": "95% wait (days)",
    "mean_on_hand": "Mean on hand",
}
OF_CUSTOMERS = (
    *("Target", "Wait time (days)", "Customers", "Promised service", "Simulated service"),
    *("Low", "High", "Verdict", "Service in units", "Mean wait (days)", "95% wait (days)"),
)
"""The columns that an item's one row takes from its customers, where there is one warehouse."""
NO_CUSTOMERS = "No customer came in the simulated years."
BY_CHANCE = "Probably chance: the exact model finds the target met. Simulate more years to be sure."


def simulation_sheet(rows: pd.DataFrame, portfolio: Portfolio, source: str) -> Sheet:
    if portfolio.one_warehouse:
        rows = rows.assign(Note=rows.groupby("Item")["Note"].transform(" ".join).str.strip())
    rows = shown_rows(rows.assign(Source=source), portfolio, OF_CUSTOMERS)
    columns = {column.name: column for column in COLUMNS}
    if not (rows["Wait time (days)"] % 1).any():
        columns["Wait time (days)"] = replace(columns["Wait time (days)"], kind="integer")
    table = Table("Simulation", tuple(columns.values()), rows, grouped=not portfolio.one_warehouse)
    return Sheet("Simulation", (table,), last_printed_column="Verdict")


def note_chance_misses(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows, with a note where the simulation misses a target that the exact model meets.

    About one row in 40 at its target falls outside the confidence interval by chance.
    """
    unlucky = (rows["Verdict"] == MISSED) & (rows["Promised service"] >= rows["Target"])
    return _noted(rows, unlucky, BY_CHANCE)


def simulation_rows(
    portfolio: Portfolio, policy: pd.DataFrame, done: Sequence[tuple[Task, Result]]
) -> pd.DataFrame:
    """The sheet's columns for all locations of the items that are `done`, first orders included.

    The FIGURES that the sheet does not show are there too, under their own names, and so are item,
    location, role, is_dc and orders_a_year. `weight` is a row's part in the simulated overall
    figures: its customers, less the safety margin.
    """
    locations = portfolio.locations
    locations = locations[locations["item"].isin([task.network.name for task, _ in done])]
    figures = np.vstack([np.empty((0, len(FIGURES))), *(result.figures for _, result in done)])
    rows = pd.DataFrame(figures, locations.index, FIGURES).rename(columns=_HEADERS)
    chosen = locations.assign(model_target=locations["share"], model_wait=locations["wait"])
    chosen = chosen.assign(model_note="").assign(**policy.loc[rows.index])
    rows["Reorder point"] = chosen["reorder_point"]
    rows["Promised service"] = chosen["service"].where(locations["orders_a_year"] > 0)
    rows["Target"] = chosen["model_target"]
    rows["Wait time (days)"] = chosen["model_wait"].mask(locations["is_dc"])
    rows["Item"], rows["Location"] = locations["item"], locations["location"]
    rows["Description"] = locations["description"]
    rows["Order quantity"] = chosen["order_quantity"]
    rows["Verdict"] = [verdict for _, result in done for verdict in result.verdicts]
    is_judged = locations["has_target"] & (locations["role"] != FIRST_ORDERS)  # as on Summary
    rows["Target"] = rows["Target"].where(is_judged)
    rows["Verdict"] = rows["Verdict"].where(is_judged, "")
    rows["Note"] = chosen["model_note"].where(locations["holds_stock"], "")
    money = costs(portfolio, rows["Mean on hand"], rows["replenishments_a_year"]).loc[rows.index]
    rows["Mean on hand value"] = money["mean_value"]
    rows["Holding cost"], rows["Ordering cost"] = money["holding_cost"], money["ordering_cost"]
    rows["weight"] = rows["Customers"] * expected_share(portfolio.locations)[rows.index]
    rows["weight"] *= locations["season_factor"]
    for name in (
        "item",
        "location",
        "role",
        "is_dc",
        "orders_a_year",
        "season_factor",
        "outside_goal",
    ):
        rows[name] = locations[name]
    rows = _noted(rows, (rows["Customers"] == 0) & ~locations["is_dc"], NO_CUSTOMERS)
    return rows.astype({column.name: "int64" for column in COLUMNS if column.kind == "integer"})


def _noted(rows: pd.DataFrame, where: pd.Series, note: str) -> pd.DataFrame:
    notes = rows["Note"].astype(str)
    return rows.assign(Note=notes.mask(where, (notes + " " + note).str.lstrip()))
