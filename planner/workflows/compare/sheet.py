"""The Comparison sheet."""

import math
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from planner.sheets.sheet import Chart, Column, Sheet, Table
from planner.workflows.compare.curve_tables import Curves, curve_parts
from planner.workflows.compare.notes import notes_table
from planner.workflows.compare.rows import Row, consequences, row_totals

DIFFERING_ITEMS = 5
_LABEL_WIDTH, _LABEL_HEIGHT = 0.2, 0.06  # as shares of the chart

COLUMNS = (
    Column("Scenario", width=28, help="Today's values, your plan, a what-if, or another model."),
    Column(
        "Total stock", "integer", 12, "The sum of all reorder points. It is not the units held."
    ),
    Column("Stock value", "money", 14, "The most that is held: price × max stock."),
    Column("Mean on hand", "number", 12, "Units on the shelves on an average day."),
    Column("Mean on hand value", "money", 14, "What lies on the shelves on an average day."),
    Column("Against plan", "share", 11, "How much more stock on hand than the plan's, by value."),
    Column("Cost a year", "money", 14, "Holding cost plus ordering cost."),
    Column("Service", "share", 11, "The share of all orders that will be complete in time."),
    Column("Targets met", "share", 11, "Of the targets of each item at each location."),
    Column("Within noise", "integer", 10, "Targets missed by so little that it may be chance."),
    Column("Missed", "integer", 10, "Targets missed by more than chance explains."),
    Column(
        "Service if not replanned",
        "share",
        12,
        "If the what-if comes true and you keep the plan's reorder points. The rest of the row is "
        "a new plan for it.",
    ),
    Column("Simulated service", "share", 11, "What Service came to in the simulated years."),
    Column("Seconds", "number", 0, "The time that planning took, without the simulation."),
)
_ITEM_COLUMNS = (
    Column("Scenario"),
    Column("Item", help="The item's code."),
    Column("Stock value", "money", help="The item's price × max stock, in this row."),
    Column("Max stock", "integer", 10, "The most units that are held, in this row."),
    Column("Value against plan", "money", help="This row's stock value less the plan's."),
    Column("Units against plan", "integer", 13, "This row's max stock less the plan's."),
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
    axis = f"{on_hand} ({unit})" if unit else on_hand
    points = chart_points(rows, table, on_hand)
    charts: tuple[Chart, ...] = (
        Chart(
            "Stock against service",
            "scatter",
            points.name,
            "Service",
            (on_hand,),
            "Service, over all orders",
            axis,
            labels="Label",
        ),
        Chart(axis, "column", "Comparison", "Scenario", (on_hand,)),
    )
    if len(points.data) < 2:  # a scatter chart of one point shows nothing
        charts = charts[1:]
    parts = curve_parts(curves, pd.Series(row_totals(plan)), stock, unit, len(plan.items))
    sums = [Table("Comparison", COLUMNS, table), *(curve for curve, _ in parts), points]
    main, *curve_tables, points = (_rounded(one) for one in sums)
    tables = (
        main,
        notes_table(rows, plan, left_out),
        *curve_tables,
        _differing_items(rows, plan),
        points,
    )
    return Sheet("Comparison", tables, (*charts, *(chart for _, chart in parts)))


def chart_points(rows: Sequence[Row], table: pd.DataFrame, amount: str) -> Table:
    """The table behind the first chart: a point for each row that is not a what-if.

    Where points lie so close that their labels would overlap, the last one carries all the names.
    """
    data = table[[not (row.is_what_if or row.fault) for row in rows]]
    data = data.sort_values("Service", kind="stable", ignore_index=True)
    across, up = data["Service"], data[amount]
    width, height = _LABEL_WIDTH * max(1 - across.min(), 0.05), _LABEL_HEIGHT * up.max()
    named = [[at] for at in data.index]
    for at in range(len(data) - 1):
        touching = ~(across - across[at] > width) & ((up - up[at]).abs() <= height)
        if (later := touching[at + 1 :]).any():
            named[later.idxmax()] += named[at]
            named[at] = []
    # An empty label would show the point's value.
    labels = [", ".join(data["Scenario"][sorted(group)]) or " " for group in named]
    names = ("Scenario", amount, "Service", "Targets met")
    shown = [column for column in COLUMNS if column.name in names]
    return Table(
        "ComparisonPoints",
        (*shown, Column("Label")),
        data.assign(Label=labels),
        "Points of the first chart",
    )


def _rounded(table: Table) -> Table:
    """Large amounts are shown without decimals."""
    large = ("Stock value", "Mean on hand", "Mean on hand value", "Cost a year", "The plan")
    columns = tuple(
        replace(column, kind="integer")
        if column.name in large and table.data[column.name].max() >= 1000
        else column
        for column in table.columns
    )
    return replace(table, columns=columns)


def totals(rows: Sequence[Row]) -> pd.DataFrame:
    names = [column.name for column in COLUMNS]
    table = pd.DataFrame([row_totals(row) for row in rows]).reindex(columns=names)
    plan = table[[row.is_plan for row in rows]].iloc[0]
    amount = "Mean on hand value" if pd.notna(plan["Mean on hand value"]) else "Mean on hand"
    table["Against plan"] = table[amount] / (plan[amount] or math.nan) - 1
    return table


def headline(rows: Sequence[Row]) -> tuple[tuple[str, str], ...]:
    plan = next(row for row in rows if row.is_plan)
    return tuple((row.name, "not compared" if row.fault else _in_short(row, plan)) for row in rows)


def _in_short(row: Row, plan: Row) -> str:
    if row.unprepared is not None:
        return " ".join(consequences(row, plan))
    figures = row_totals(row)
    stock = f"{figures['Mean on hand']:,.0f} units"
    if pd.notna(value := figures["Mean on hand value"]):
        stock = f"{value:,.0f} {row.settings.currency}".strip()
    service = figures["Service"]
    return f"{stock} on hand on average" + (
        f", {service:.1%} of orders in time" if pd.notna(service) else ""
    )


def _differing_items(rows: Sequence[Row], plan: Row) -> Table:
    parts = []
    for row in rows:
        items = plan.items if row.fault else row.items
        units = items["max_stock"] - plan.items["max_stock"]
        part = pd.DataFrame(
            {
                "Scenario": row.name,
                "Item": items.index,
                "Stock value": items["stock_value"],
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
    return Table(
        "DifferingItems",
        _ITEM_COLUMNS,
        data,
        "The items that differ most from the plan",
        grouped=True,
    )
