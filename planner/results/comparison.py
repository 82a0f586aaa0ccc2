"""The Comparison sheet."""

import math
from collections.abc import Sequence

import pandas as pd

from planner.results.comparison_curves import Curves, curve_parts
from planner.results.comparison_notes import notes_table
from planner.results.comparison_rows import Row, row_totals
from planner.results.sheet import Chart, Column, Sheet, Table

DIFFERING_ITEMS = 5

COLUMNS = (
    Column("Scenario", width=28, help="The current reorder points, a model, or a what-if."),
    Column("Total stock", "integer", 12, "The sum of all reorder points."),
    Column("Stock value", "money", 14, "The sum of price × max stock (R + Q)."),
    Column("Mean on hand", "integer", 10, "Units on the shelves, in the simulation."),
    Column("Mean on hand value", "money", 14, "The sum of price × mean on hand."),
    Column("Against plan", "share", 10, "How much more stock on hand than the plan's, by value."),
    Column("Cost a year", "money", 14, "Holding cost plus ordering cost."),
    Column("Service", "share", 10, "The share of all customer orders that were complete in time."),
    Column("Targets met", "share", 10, "The share of item-depot pairs that are not under Missed."),
    Column(
        "Within noise", "integer", 9, "Pairs below their target by no more than chance explains."
    ),
    Column("Missed", "integer", 9, "Pairs whose whole 95% interval is below their target."),
    Column("Seconds", "number", 11, "The time that planning took, without the simulation."),
)
_ITEM_COLUMNS = (
    Column("Scenario"),
    Column("Item", help="The item's code."),
    Column("Stock value", "money", help="The item's price × max stock, in this row."),
    Column("Max stock", "integer", 10, "The sum of the item's R + Q, in this row."),
    Column("Value against plan", "money", help="This row's stock value less the plan's."),
    Column("Units against plan", "integer", 10, "This row's max stock less the plan's."),
    Column("Missed", "integer", 9, "The item's depots that miss their target, in this row."),
    Column(
        "Missed in plan", "integer", 10, "The item's depots that miss their target in the plan."
    ),
    Column("Description", width=11, help="From the Items sheet."),
)


def comparison_sheet(rows: Sequence[Row], curves: Curves, left_out: int) -> Sheet:
    """`left_out` counts the items that some row lacks, and that are therefore in none."""
    plan = next(row for row in rows if row.is_plan)
    table = totals(rows)
    priced = plan.items["price"].notna().any()
    on_hand, stock = (
        ("Mean on hand value", "Stock value") if priced else ("Mean on hand", "Max stock")
    )
    unit = plan.settings.currency if priced else "units"
    title = f"{on_hand} ({unit})" if unit else on_hand
    scatter = Chart(
        "Stock against service",
        "scatter",
        "Comparison",
        "Targets met",
        (on_hand,),
        "Targets met",
        title,
        labels="Scenario",
    )
    parts = curve_parts(curves, pd.Series(row_totals(plan)), stock, unit, len(plan.items))
    tables = (
        Table("Comparison", COLUMNS, table),
        notes_table(rows, plan, left_out),
        *(curve for curve, _ in parts),
        _differing_items(rows, plan),
    )
    return Sheet("Comparison", tables, (scatter, *(chart for _, chart in parts)))


def totals(rows: Sequence[Row]) -> pd.DataFrame:
    names = [column.name for column in COLUMNS]
    table = pd.DataFrame([row_totals(row) for row in rows]).reindex(columns=names)
    plan = table[[row.is_plan for row in rows]].iloc[0]
    amount = "Mean on hand value" if pd.notna(plan["Mean on hand value"]) else "Mean on hand"
    table["Against plan"] = table[amount] / (plan[amount] or math.nan) - 1
    return table


def headline(rows: Sequence[Row]) -> tuple[tuple[str, str], ...]:
    return tuple((row.name, "not compared" if row.fault else _in_short(row)) for row in rows)


def _in_short(row: Row) -> str:
    figures = row_totals(row)
    stock = f"{figures['Mean on hand']:,.0f} units"
    if pd.notna(value := figures["Mean on hand value"]):
        stock = f"{value:,.0f} {row.settings.currency}".strip()
    met = figures["Targets met"]
    return f"{stock} on hand" + (f", {met:.1%} of targets met" if pd.notna(met) else "")


def _differing_items(rows: Sequence[Row], plan: Row) -> Table:
    parts = []
    for row in rows:
        items = plan.items if row.fault else row.items
        units = items["max_stock"] - plan.items["max_stock"]
        part = pd.DataFrame(
            {
                "Scenario": row.name,
                "Item": items.index,
                "Stock value": items["max_stock"] * items["price"],
                "Max stock": items["max_stock"],
                "Value against plan": units * items["price"],
                "Units against plan": units,
                "Missed": items["missed"].astype(int),
                "Missed in plan": plan.items["missed"].astype(int),
                "Description": items["description"],
            }
        )[items["points"] != plan.items["points"]]
        order = ["Value against plan", "Units against plan", "Missed"]
        parts.append(part.sort_values(order, ascending=False, key=abs).head(DIFFERING_ITEMS))
    data = pd.concat(parts, ignore_index=True)
    return Table("DifferingItems", _ITEM_COLUMNS, data, "The items that differ most from the plan")
