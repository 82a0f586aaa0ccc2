"""The Explain sheet. Its charts follow Figures 2 to 10 of Maaskant (2024)."""

import math
import textwrap
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from planner.network import Network, Policy
from planner.portfolio.build import Portfolio
from planner.sheets.sheet import Chart, Column, Sheet, Table
from planner.simulation import Outcome
from planner.simulation.batch import Task, summarise
from planner.workflows.explain import demand as explain_demand
from planner.workflows.explain import waits as explain_waits
from planner.workflows.plan import reorder_points
from planner.workflows.simulate import sheet as simulation

_CURVE_ROWS = 80
_NOTE_LETTERS = 100  # in a row, which then ends before the charts
_LEAD_TIME = Column("Lead time (days)", "number", help="From the supplier, or from the DC.")
_LOWER = Column(
    "With one less",
    "share",
    help="The service with a reorder point one unit lower, or one pack where all comes in packs.",
)
_KNOWN_COLUMNS = {column.name: column for column in (*simulation.COLUMNS, *reorder_points.COLUMNS)}


@dataclass(frozen=True, eq=False)
class Explanation:
    """A portfolio of one item, with its rows of Reorder points.

    `curve` is the total stock for each DC reorder point, and `lower` each depot's service with its
    next lower reorder point, if the model is exact. `outcomes` are those of the DC and then of each
    depot, or none if the item could not be simulated.
    """

    portfolio: Portfolio
    task: Task
    rows: pd.DataFrame
    curve: dict[int, int]
    lower: list[float]
    outcomes: tuple[Outcome, ...]

    @property
    def network(self) -> Network:
        return self.task.network

    @property
    def policy(self) -> Policy:
        return self.task.policy


def explain_sheet(item: Explanation) -> Sheet:
    demand_tables, demand_charts = explain_demand.describe(item.portfolio, item.network)
    tables = [_points_table(item), *_notes_table(item), *demand_tables]
    charts = [_CURVE_CHART] * (len(item.curve) > 1) + [_points_chart(item), *demand_charts]
    if any(outcome.customers for outcome in item.outcomes[1:]):
        wait_tables, wait_charts = explain_waits.describe(item.network, item.outcomes)
        tables += [_service_table(item), *wait_tables]
        charts += wait_charts
    return Sheet(
        "Explain",
        (*tables, _curve_table(item)),
        tuple(charts),
        title=f"Why {item.network.name} got its reorder points",
        lines=(*_about(item), _choice(item), *_estimate(item)),
    )


def _about(item: Explanation) -> list[str]:
    network, description = item.network, item.rows["Description"].iloc[0]
    varies = f" on average (SD {network.lead_time_sd:.1f})" if network.lead_time_sd else ""
    supply = (
        f"Model: {item.portfolio.settings.model}. The supplier delivers in "
        f"{round(network.lead_time, 1):g} days{varies}. "
        "Total stock is the sum of all reorder points"
    )
    negative = min((item.policy.dc_reorder_point, *item.policy.reorder_points)) < 0
    lines = [supply + (", negative ones too." if negative else ".")]
    return [description, *lines] if isinstance(description, str) and description else lines


def _choice(item: Explanation) -> str:
    point, total = item.policy.dc_reorder_point, item.policy.total_stock
    chosen = f"a DC reorder point of {point:,} gives a total stock of {total:,}"
    best = min(item.curve, key=item.curve.__getitem__)
    lower = f"; {best:,} would give {item.curve[best]:,}." if item.curve[best] < total else "."
    if item.network.fixed_reorder_point is not None:
        return f"As fixed on Items, {chosen}{lower}"
    if not any(depot.orders_per_day for depot in item.network.depots):
        return "There is no demand, so no stock is needed."
    if item.curve[best] < total:
        return f"The model's search stops short of the least: {chosen}{lower}"
    tied = list(item.curve.values()).count(total) > 1 and item.portfolio.settings.model == "exact"
    end = " Of those with that total, it serves best." if tied else ""
    return f"Stock at the DC can stand in for stock at depots: {chosen}, and none gives less.{end}"


def _estimate(item: Explanation) -> list[str]:
    settings = item.portfolio.settings
    if (
        settings.model != "exact"
        or settings.demand_estimate != "pooled"
        or item.portfolio.orders.empty
    ):
        return []
    return [
        "Planned rates and sizes differ from the past: they also draw on other depots and items, "
        "and are the more cautious the fewer the orders."
    ]


def _columns(*names: str) -> tuple[Column, ...]:
    """Columns as on the other result sheets, but narrow, which keeps the charts in view."""
    return tuple(
        replace(_KNOWN_COLUMNS[name], width=15 if name == "Location" else 12) for name in names
    )


def _points_table(item: Explanation) -> Table:
    columns = (
        *_columns("Location"),
        _LEAD_TIME,
        *_columns("Target", "Wait time (days)", "Order quantity"),
        *_columns("Current reorder point", "Reorder point", "Expected service"),
    )
    places = (item.network.lead_time, *(depot.lead_time for depot in item.network.depots))
    data = item.rows.assign(**{_LEAD_TIME.name: places})
    if item.portfolio.settings.model != "exact":
        columns += _columns("Exact service")
    elif not np.isnan(item.lower).all():
        data[_LOWER.name] = [math.nan, *item.lower]
        columns += (_LOWER,)
    return Table("ExplainPoints", columns, data, "Reorder points")


def _points_chart(item: Explanation) -> Chart:
    current = ("Current reorder point",) * bool(item.rows["Current reorder point"].notna().any())
    series = ("Reorder point", *current)
    return Chart("Reorder points by location", "column", "ExplainPoints", "Location", series)


def _notes_table(item: Explanation) -> list[Table]:
    dc, *depots = zip(item.rows["Location"], item.rows["Note"], strict=True)
    if len(depots) > 1 and len({note for _, note in depots}) == 1:
        depots = [("All depots", depots[0][1])]
    lines = [
        ("" if number else location, line)
        for location, note in (dc, *depots)
        for number, line in enumerate(textwrap.wrap(note, _NOTE_LETTERS))
    ]
    data = pd.DataFrame(lines, columns=["Location", "Note"])
    return [Table("ExplainNotes", _columns("Location", "Note"), data, "Notes")] if lines else []


def _service_table(item: Explanation) -> Table:
    settings = item.portfolio.settings
    done = [(item.task, summarise(item.outcomes))]
    rows = simulation.simulation_rows(item.portfolio, done)
    columns = _columns("Location", "Simulated service", "Low", "High", "Verdict")
    columns += _columns("Mean wait (days)", "95% wait (days)", "Mean on hand")
    years = settings.simulation_years
    return Table("ExplainService", columns, rows, f"In {years:,} simulated year{'s' * (years > 1)}")


_CURVE_CHART = Chart(
    "Total stock against the DC's reorder point",
    "curve",
    "ExplainCurve",
    "DC reorder point",
    ("Total stock", "Chosen"),
    x_title="DC reorder point",
    y_title="sum of all reorder points",
    marked=("Chosen",),
)


def _curve_table(item: Explanation) -> Table:
    curve, chosen = item.curve, item.policy.dc_reorder_point
    points = sorted(curve)[:: math.ceil(len(curve) / _CURVE_ROWS)]
    points = sorted({*points, chosen, min(curve, key=curve.__getitem__)})
    columns = (
        Column("DC reorder point", "integer"),
        Column(
            "At the depots", "integer", help="The sum of the reorder points that they then need."
        ),
        Column("Total stock", "integer", help="The sum of all reorder points."),
        Column("Chosen", "integer", help="The plan's choice."),
    )
    rows = [(p, curve[p] - p, curve[p], curve[p] if p == chosen else math.nan) for p in points]
    data = pd.DataFrame(rows, columns=[column.name for column in columns])
    return Table("ExplainCurve", columns, data, "Total stock for each DC reorder point")
