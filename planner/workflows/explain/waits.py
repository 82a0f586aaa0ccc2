"""The Explain sheet's waits: how long orders take, and how late the late ones are."""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

from planner.portfolio.networks import FIRST_ORDERS, Portfolio
from planner.sheets.sheet import Chart, Column, Table
from planner.simulation import LocationResult
from planner.workflows.evaluation import expected_share

_ROWS = 14
_DEPOTS = 4  # more lines would make a chart unreadable
_NEARLY_ALL = 0.998


def describe(
    portfolio: Portfolio, outcomes: Sequence[LocationResult]
) -> tuple[list[Table], list[Chart]]:
    """The tables and charts of how long customers waited in the simulation.

    `outcomes` are the simulation's results for the portfolio's one item: the DC's, then each
    depot's.
    """
    rows = portfolio.locations.assign(outcome=outcomes)
    rows["weight"] = expected_share(portfolio.locations) * [
        outcome.customers for outcome in outcomes
    ]
    rows["service"] = [outcome.service for outcome in outcomes]
    rows["mean_wait"] = [outcome.mean_wait for outcome in outcomes]
    depots = rows[~rows["is_dc"] & (rows["weight"] > 0)]
    if portfolio.one_warehouse:
        depots = depots.assign(location=portfolio.settings.dc_name)
    tables = []
    if depots["mean_wait"].any():
        tables.append(_waits(portfolio, outcomes[0], depots))
    if (depots["service"] < 1).any() and depots["wait"].any():  # or it would mirror the waits
        tables.append(_lateness(depots))
    return tables, [_chart(table) for table in tables]


def _waits(portfolio: Portfolio, dc: LocationResult, depots: pd.DataFrame) -> Table:
    network, shown = portfolio.networks[0], _named(depots).nlargest(_DEPOTS, "mean_wait")
    # Many orders wait exactly a lead time, so the curves jump there.
    jumps = [network.lead_time] * (not network.lead_time_sd) + shown["lead_time"].tolist()
    everyone = (dc, *depots["outcome"])
    longest = max(one.wait_quantile(_NEARLY_ALL) for one in everyone if one.customers)
    marks = [day - before for day in jumps if day <= longest for before in (0, 1)]
    days = _days(longest, [*marks, *shown["wait"]])
    shares = _by_depot(depots, shown, days, LocationResult.served_within)
    if not portfolio.one_warehouse:
        shares["Orders at the DC"] = [dc.served_within(day) for day in days]
    columns = _columns("Wait (days)", shares, "The share of orders complete within this wait.")
    title = _title("Orders complete within each wait", depots, "longest waits")
    return Table("ExplainWaits", columns, pd.DataFrame({"Wait (days)": days} | shares), title)


def _lateness(depots: pd.DataFrame) -> Table:
    def later(depot: LocationResult, day: float) -> float:
        return 1 - depot.served_within(depot.target.wait + day)

    days = _days(max(one.wait_quantile(_NEARLY_ALL) - one.target.wait for one in depots["outcome"]))
    shares = _by_depot(depots, _named(depots).nsmallest(_DEPOTS, "service"), days, later)
    help = "The share of all orders that still waited this long after the allowed wait."
    title = _title("Orders still open after the allowed wait", depots, "lowest service")
    data = pd.DataFrame({"Days late": days} | shares)
    return Table("ExplainLateness", _columns("Days late", shares, help), data, title)


def _named(depots: pd.DataFrame) -> pd.DataFrame:
    return depots[depots["role"] != FIRST_ORDERS]


def _days(longest: float, marks: Iterable[float] = ()) -> list[int]:
    """Whole days, closest together near 0, where most waits are."""
    steps = np.linspace(0, math.sqrt(math.ceil(max(longest, 5))), _ROWS) ** 2
    return sorted({*map(round, steps.tolist()), *(max(math.ceil(day), 0) for day in marks)})


def _by_depot(
    depots: pd.DataFrame,
    shown: pd.DataFrame,
    days: Sequence[int],
    share: Callable[[LocationResult, float], float],
) -> dict[str, list[float]]:
    shares = {at: [share(one, day) for day in days] for at, one in depots["outcome"].items()}
    columns = {}
    if len(depots) > 1 or shown.empty:
        columns["All customers"] = np.average(list(shares.values()), 0, depots["weight"]).tolist()
    return columns | {f"At {name}": shares[at] for at, name in shown["location"].items()}


def _columns(first: str, shares: Iterable[str], help: str) -> tuple[Column, ...]:
    return (Column(first, "integer"), *(Column(name, "share", help=help) for name in shares))


def _title(subject: str, depots: pd.DataFrame, worst: str) -> str:
    if len(_named(depots)) <= _DEPOTS:
        return subject
    return f"{subject}, at the {_DEPOTS} depots with the {worst}"


def _chart(table: Table) -> Chart:
    x, *series = (column.name for column in table.columns)
    title = table.title.partition(",")[0]
    return Chart(title, "curve", table.name, x, tuple(series), x.lower(), "share of orders")
