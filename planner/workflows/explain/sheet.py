"""The Explain sheet. Its charts follow Figures 2 to 10 of Maaskant (2024).

A table or chart that would say nothing about the item is left out.
"""

import math
import textwrap
from dataclasses import replace

import pandas as pd

from planner.portfolio.networks import shown_rows
from planner.sheets.sheet import Chart, Column, Sheet, Table, named
from planner.simulation.workers import Task, summarise
from planner.workflows.explain import demand, waits
from planner.workflows.explain.explanation import Explanation
from planner.workflows.explain.sentences import sentences
from planner.workflows.explain.steps import steps_table
from planner.workflows.plan import reorder_points
from planner.workflows.simulate import sheet as simulation

_CURVE_ROWS = 25
_NOTE_LETTERS = 120  # in a row, which then ends before the charts
_DEMAND = Column("Lead-time demand", "number", help="Units a year × lead time / 365.")
_LOWER = Column(
    "With one less",
    "share",
    help="The service with a reorder point one unit lower, or one pack where all comes in packs.",
)
_KNOWN_COLUMNS = {
    column.name: column
    for column in (*simulation.COLUMNS, *reorder_points.COLUMNS.values(), _DEMAND, _LOWER)
}


def explain_sheet(item: Explanation) -> Sheet:
    portfolio = item.portfolio
    rows = reorder_points.sheet_rows(portfolio, item.rows)
    rows = named(rows, reorder_points.COLUMNS | {"lead_time_demand": _DEMAND})
    tables = [_points_table(item, rows), steps_table(item.steps, portfolio), item.quantities]
    tables.append(_notes_table(rows))
    charts = _points_chart(item, rows)
    parts = [demand.describe(portfolio)]
    if item.planned.max_stock and any(outcome.customers for outcome in item.outcomes[1:]):
        parts += [([_service_table(item)], []), waits.describe(portfolio, item.outcomes)]
    for more_tables, more_charts in (*parts, _curve(item, rows)):
        tables += more_tables
        charts += more_charts
    return Sheet(
        "Explain",
        tuple(replace(table, columns=_narrow(table)) for table in tables if len(table.data)),
        tuple(charts),
        title=f"Why item {item.network.name} got its reorder point{'s' * (len(rows) > 1)}",
        lines=sentences(item),
    )


def _columns(*names: str) -> tuple[Column, ...]:
    return tuple(_KNOWN_COLUMNS[name] for name in names)


def _narrow(table: Table) -> tuple[Column, ...]:
    """Narrow columns keep the charts in view."""
    first, *others = table.columns
    return (replace(first, width=15), *(replace(column, width=11) for column in others))


def _points_table(item: Explanation, rows: pd.DataFrame) -> Table:
    names = ["Location", "Units a year", "Lead time (days)", _DEMAND.name, "Safety stock"]
    names += ["Reorder point", "Current reorder point", "Order quantity"]
    names += ["Target", "Wait time (days)", "Expected service"]
    lower = item.steps["with_less"]
    if not item.portfolio.one_warehouse:
        lower = lower.mask(item.portfolio.locations["is_dc"])
    data = rows.assign(**{_LOWER.name: lower})
    if item.portfolio.settings.model != "exact":
        names.append("Exact service")
    elif data[_LOWER.name].notna().any():
        names.append(_LOWER.name)
    title = "The reorder points. Safety stock is what is left after the lead-time demand"
    return Table("ExplainPoints", _columns(*names), data, title)


def _points_chart(item: Explanation, rows: pd.DataFrame) -> list[Chart]:
    if (rows["Max stock"] > 0).sum() < 3:
        return []
    series = ("Reorder point", *("Current reorder point",) * bool(item.today))
    return [Chart("Reorder points by location", "column", "ExplainPoints", "Location", series)]


def _notes_table(rows: pd.DataFrame) -> Table:
    dc, *depots = zip(rows["Location"], rows["Note"], strict=True)
    if len(depots) > 1 and len({note for _, note in depots}) == 1:
        depots = [("All depots", depots[0][1])]
    lines = [
        ("" if number else location, line)
        for location, note in (dc, *depots)
        for number, line in enumerate(textwrap.wrap(note, _NOTE_LETTERS))
    ]
    data = pd.DataFrame(lines, columns=["Location", "Note"])
    return Table("ExplainNotes", _columns("Location", "Note"), data, "Notes")


def _service_table(item: Explanation) -> Table:
    portfolio = item.portfolio
    task = Task.of(item.network, item.policy, portfolio.settings)
    rows = simulation.simulation_rows(
        portfolio, item.proposal.policy, [(task, summarise(item.outcomes))]
    )
    rows = shown_rows(rows, portfolio, simulation.OF_CUSTOMERS)
    columns = _columns("Location", "Simulated service", "Low", "High", "Verdict")
    columns += _columns("Mean wait (days)", "95% wait (days)", "Mean on hand")
    title = f"In {task.years:,} simulated year{'s' * (task.years > 1)}"
    return Table("ExplainService", columns, rows, title)


def _curve(item: Explanation, rows: pd.DataFrame) -> tuple[list[Table], list[Chart]]:
    """The stock that the targets take for each reorder point of the DC."""
    curve, chosen = item.curve, item.policy.dc_reorder_point
    at_depots = {total - point for point, total in curve.items()}
    if len(at_depots if item.portfolio.settings.model == "exact" else curve) < 2:
        return [], []
    points = sorted(curve)[:: math.ceil(len(curve) / _CURVE_ROWS)]
    points = sorted({*points, chosen, min(curve, key=curve.__getitem__)})
    columns = (
        Column("DC reorder point", "integer"),
        Column("Max stock", "integer", help="The most that is held, at all locations together."),
        Column("The plan", "integer", help="The plan's max stock."),
        Column("At the depots", "integer", help="The sum of the reorder points that they need."),
        Column("Total stock", "integer", help="The sum of all reorder points, not of units held."),
        Column("Chosen", "integer", help="The sum of the plan's reorder points."),
    )
    more = pd.Series([curve[point] - curve[chosen] for point in points], points)
    total, most = more + rows["Reorder point"].sum(), more + int(item.planned.max_stock)
    is_chosen = more.index == chosen
    cells = (points, most, most.where(is_chosen), total - points, total, total.where(is_chosen))
    data = pd.DataFrame({column.name: own for column, own in zip(columns, cells, strict=True)})
    table = Table("ExplainCurve", columns, data, "The stock needed for each DC reorder point")
    chart = Chart(
        table.title,
        "curve",
        table.name,
        "DC reorder point",
        ("Max stock", "The plan"),
        x_title="DC reorder point",
        y_title="units, at all locations",
        marked=("The plan",),
    )
    return [table], [chart]
