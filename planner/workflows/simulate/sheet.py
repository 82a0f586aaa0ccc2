"""The Simulation sheet."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from planner.network import DAYS_A_YEAR, Policy
from planner.settings import Settings
from planner.sheets.sheet import Column, Sheet, Table
from planner.simulation.batch import FIGURES, Result, Task
from planner.simulation.tally import MET, MISSED, WITHIN_NOISE

COLUMNS = (
    Column("Item", width=15, help="The item's code."),
    Column("Description", width=28, help="From the Items sheet."),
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
    Column("Low", "share", 9, "The lower end of the 95% interval of the service."),
    Column("High", "share", 9, "The upper end of the 95% interval of the service."),
    Column(
        "Verdict",
        width=13,
        help="met: the simulated service reaches the target. within noise: it is lower, but High "
        "reaches it. missed: even High is below the target.",
        tones=((MET, "good"), (WITHIN_NOISE, "caution"), (MISSED, "bad")),
    ),
    Column("Mean wait (days)", "number", 14, "Over all orders, those served at once included."),
    Column("95% wait (days)", "number", 13, "95% of the orders were complete within this time."),
    Column("Mean on hand", "number", 12, "Units on the shelf, reserved ones included."),
    Column("Mean on hand value", "money", 15, "Price × mean on hand."),
    Column("Holding cost", "money", 13, "A year: mean on hand value × Holding cost rate."),
    Column(
        "Ordering cost",
        "money",
        13,
        "A year: the location's own orders × Order cost, at the forecast Orders a year.",
    ),
    Column("Note", width=90, help="What to know about this row."),
)
_HEADERS = {
    "customers": "Customers",
    "service": "Simulated service",
    "low": "Low",
    "high": "High",
    "mean_wait": "Mean wait (days)",
    "wait_95": "95% wait (days)",
    "mean_on_hand": "Mean on hand",
}
_FROM_POLICY = ["Reorder point", "Target", "Wait time (days)", "Promised service"]
NO_CUSTOMERS = "No customer came in the simulated years."
BY_CHANCE = "Probably chance: the exact model finds the target met. Simulate more years to be sure."


def simulation_sheet(rows: pd.DataFrame, source: str) -> Sheet:
    columns = {column.name: column for column in COLUMNS}
    if not (rows["Wait time (days)"] % 1).any():
        columns["Wait time (days)"] = replace(columns["Wait time (days)"], kind="integer")
    table = Table("Simulation", tuple(columns.values()), rows.assign(Source=source), grouped=True)
    return Sheet("Simulation", (table,))


def note_chance_misses(rows: pd.DataFrame) -> pd.DataFrame:
    """For promises of the exact model. Among thousands of pairs, some are bound to be unlucky."""
    unlucky = (rows["Verdict"] == MISSED) & (rows["Promised service"] >= rows["Target"])
    return _noted(rows, unlucky, BY_CHANCE)


def simulation_rows(
    locations: pd.DataFrame, done: Sequence[tuple[Task, Result]], settings: Settings
) -> pd.DataFrame:
    """The sheet's rows, with the FIGURES that it does not show under their own names.

    `locations` holds, for each task, its DC's row and then its depots'.
    """
    figures = np.vstack([np.empty((0, len(FIGURES))), *(result.figures for _, result in done)])
    rows = pd.DataFrame(figures, locations.index, FIGURES).rename(columns=_HEADERS)
    policies = [task.policy for task, _ in done]
    rows[_FROM_POLICY] = np.array(_policy_cells(policies), float).reshape(-1, len(_FROM_POLICY))
    rows.loc[locations["orders_a_year"] == 0, "Promised service"] = np.nan
    rows["Item"], rows["Location"] = locations["item"], locations["location"]
    rows["Description"] = locations["description"]
    rows["Order quantity"] = locations["order_quantity"]
    rows["Verdict"] = [verdict for _, result in done for verdict in result.verdicts]
    rows["Note"] = [note for policy in policies for note in (policy.dc_note, *policy.notes)]
    rows["Mean on hand value"] = rows["Mean on hand"] * locations["price"]
    rows["Holding cost"] = rows["Mean on hand value"] * settings.holding_cost_rate
    # A pooled rate has a safety margin. The stock is held all the same, but the orders never come.
    rates = pd.Series([rate for task, _ in done for rate in _rates(task)], rows.index, float)
    forecast = (locations["orders_a_year"] / (rates * DAYS_A_YEAR)).round(9).fillna(1)
    rows["Ordering cost"] = rows["replenishments_a_year"] * forecast * settings.order_cost
    rows = _noted(rows, (rows["Customers"] == 0) & rows["Target"].notna(), NO_CUSTOMERS)
    return rows.astype({column.name: "int64" for column in COLUMNS if column.kind == "integer"})


def _rates(task: Task) -> list[float]:
    rates = [depot.orders_per_day for depot in task.network.depots]
    return [sum(rates), *rates]


def _noted(rows: pd.DataFrame, where: pd.Series, note: str) -> pd.DataFrame:
    notes = rows["Note"].astype(str)
    return rows.assign(Note=notes.mask(where, (notes + " " + note).str.lstrip()))


def _policy_cells(policies: Sequence[Policy]) -> list[tuple[float, ...]]:
    cells: list[tuple[float, ...]] = []
    for policy in policies:
        cells.append((policy.dc_reorder_point, np.nan, np.nan, np.nan))
        depots = zip(policy.reorder_points, policy.targets, policy.service, strict=True)
        cells.extend((point, target.share, target.wait, level) for point, target, level in depots)
    return cells
