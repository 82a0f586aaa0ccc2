"""The Explain sheet. Its charts follow Figures 2 to 10 of Maaskant (2024)."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from planner.inputs.portfolio import Portfolio
from planner.network import Network, Policy
from planner.results import explain_demand, reorder_points, simulation
from planner.results.sheet import Chart, Column, Sheet, Table
from planner.simulation import Outcome
from planner.simulation.batch import summarise

_CURVE_ROWS = 80
_WAIT_ROWS = 24
_WAIT_DEPOTS = 4
_KNOWN_COLUMNS = {column.name: column for column in (*simulation.COLUMNS, *reorder_points.COLUMNS)}


@dataclass(frozen=True, eq=False)
class Explanation:
    """A portfolio of one item, with its rows of Reorder points.

    `curve` is the total stock for each DC reorder point. `outcomes` are those of the DC and then of
    each depot, or none if the item could not be simulated.
    """

    portfolio: Portfolio
    network: Network
    policy: Policy
    rows: pd.DataFrame
    curve: dict[int, int]
    outcomes: tuple[Outcome, ...]


def explain_sheet(item: Explanation) -> Sheet:
    tables, charts = [_points_table(item), *_notes_table(item)], [_CURVE_CHART, _points_chart(item)]
    if any(outcome.customers for outcome in item.outcomes):
        waits = _waits_table(item)
        series = tuple(column.name for column in waits.columns[1:])
        tables += [_service_table(item), waits]
        title, x = "Orders complete within each wait", "Wait (days)"
        charts.append(Chart(title, "curve", waits.name, x, series, x_title="days"))
    demand_tables, demand_charts = explain_demand.describe(item.portfolio, item.network)
    return Sheet(
        "Explain",
        (*tables, *demand_tables, _curve_table(item)),
        (*charts, *demand_charts),
        title=f"Why {item.network.name} got its reorder points",
        lines=(*_about(item), _choice(item)),
    )


def _about(item: Explanation) -> list[str]:
    network, description = item.network, item.rows["Description"].iloc[0]
    varies = f" on average (SD {network.lead_time_sd:.1f})" if network.lead_time_sd else ""
    supply = (
        f"Model: {item.portfolio.settings.model}. The supplier delivers in "
        f"{round(network.lead_time, 1):g} days{varies}. "
        "Total stock is the sum of all reorder points."
    )
    return [description, supply] if isinstance(description, str) and description else [supply]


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
        return f"The search stops early: {chosen}{lower}"
    return f"More stock at the DC lets the depots hold less: {chosen}, and none gives less."


def _columns(*names: str) -> tuple[Column, ...]:
    """Columns as on the other result sheets, but narrow, which keeps the charts in view."""
    return tuple(replace(_KNOWN_COLUMNS[name], width=13) for name in names)


def _points_table(item: Explanation) -> Table:
    lead_time = Column("Lead time (days)", "number", help="From the supplier, or from the DC.")
    columns = (
        *_columns("Location"),
        lead_time,
        *_columns("Target", "Wait time (days)", "Order quantity"),
        *_columns("Current reorder point", "Reorder point", "Expected service"),
    )
    places = (item.network.lead_time, *(depot.lead_time for depot in item.network.depots))
    data = item.rows.assign(**{lead_time.name: places})
    return Table("ExplainPoints", columns, data, "Reorder points")


def _points_chart(item: Explanation) -> Chart:
    current = ("Current reorder point",) * bool(item.rows["Current reorder point"].notna().any())
    series = ("Reorder point", *current)
    return Chart("Reorder points by location", "column", "ExplainPoints", "Location", series)


def _notes_table(item: Explanation) -> list[Table]:
    noted = item.rows[item.rows["Note"] != ""]
    return [Table("ExplainNotes", _columns("Location", "Note"), noted, "Notes")] * bool(len(noted))


def _service_table(item: Explanation) -> Table:
    settings = item.portfolio.settings
    done = [(item.policy, summarise(item.outcomes))]
    rows = simulation.simulation_rows(item.portfolio.locations, done, settings)
    columns = _columns("Location", "Simulated service", "Low", "High", "Verdict")
    columns += _columns("Mean wait (days)", "95% wait (days)", "Mean on hand")
    return Table(
        "ExplainService", columns, rows, f"In {settings.simulation_years:,} simulated years"
    )


def _waits_table(item: Explanation) -> Table:
    """For all customers, the depots with the longest waits, and the depots' orders at the DC."""
    dc, *outcomes = item.outcomes
    depots = {
        depot.name: outcome
        for depot, outcome in zip(item.network.depots, outcomes, strict=True)
        if outcome.customers
    }
    days = _wait_grid(item.outcomes)
    shares = {name: [depot.served_within(day) for day in days] for name, depot in depots.items()}
    data = {"Wait (days)": days}
    if len(depots) > 1:
        weights = [depot.customers for depot in depots.values()]
        data["All customers"] = np.average(list(shares.values()), 0, weights).tolist()
    for name in sorted(depots, key=lambda name: -depots[name].mean_wait)[:_WAIT_DEPOTS]:
        data[f"At {name}"] = shares[name]
    data["Depots at the DC"] = [dc.served_within(day) for day in days]
    first, *others = data
    help = "The share of orders that were complete within this wait."
    columns = (Column(first, "integer"), *(Column(name, "share", help=help) for name in others))
    title = "Orders complete within each wait"
    if len(depots) > _WAIT_DEPOTS:
        title += f", with the {_WAIT_DEPOTS} depots where they wait longest"
    return Table("ExplainWaits", columns, pd.DataFrame(data), title)


def _wait_grid(outcomes: tuple[Outcome, ...]) -> list[float]:
    """Whole days up to where nearly all are served, with each allowed wait and the day before."""
    served = [outcome for outcome in outcomes if outcome.customers]
    allowed = {math.ceil(outcome.target.wait) for outcome in served}
    longest = math.ceil(max(*(outcome.wait_quantile(0.995) for outcome in served), *allowed, 5))
    steps = np.linspace(0, math.sqrt(longest), _WAIT_ROWS) ** 2  # closest where most waits are
    return sorted({*map(round, steps.tolist()), *allowed, *(max(day - 1, 0) for day in allowed)})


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
