"""The Explain sheet's waits: how long orders take, and how late the late ones are."""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

from planner.network import Network
from planner.sheets.sheet import Chart, Column, Table
from planner.simulation import Outcome

_ROWS = 14
_DEPOTS = 4  # more lines would make a chart unreadable
_NEARLY_ALL = 0.998


def describe(network: Network, outcomes: Sequence[Outcome]) -> tuple[list[Table], list[Chart]]:
    """`outcomes` are the DC's and then each depot's. At least one depot has had customers."""
    dc, *others = outcomes
    names = (depot.name for depot in network.depots)
    depots = {name: one for name, one in zip(names, others, strict=True) if one.customers}
    tables = [_waits(network, dc, depots)]
    if any(depot.service < 1 for depot in depots.values()):
        tables.append(_lateness(depots))
    return tables, [_chart(table) for table in tables]


def _waits(network: Network, dc: Outcome, depots: dict[str, Outcome]) -> Table:
    shown = sorted(depots, key=lambda name: -depots[name].mean_wait)[:_DEPOTS]
    # Many orders wait exactly a lead time, so the curves jump there.
    jumps = [network.lead_time] * (not network.lead_time_sd)
    jumps += [depot.lead_time for depot in network.depots if depot.name in shown]
    longest = max(one.wait_quantile(_NEARLY_ALL) for one in (dc, *depots.values()) if one.customers)
    marks = [day - before for day in jumps if day <= longest for before in (0, 1)]
    days = _days(longest, [*marks, *(depots[name].target.wait for name in shown)])
    shares = _by_depot(depots, shown, days, Outcome.served_within)
    shares["Orders at the DC"] = [dc.served_within(day) for day in days]
    columns = _columns("Wait (days)", shares, "The share of orders complete within this wait.")
    title = _title("Orders complete within each wait", depots, "longest waits")
    return Table("ExplainWaits", columns, pd.DataFrame({"Wait (days)": days} | shares), title)


def _lateness(depots: dict[str, Outcome]) -> Table:
    def later(depot: Outcome, day: float) -> float:
        return 1 - depot.served_within(depot.target.wait + day)

    shown = sorted(depots, key=lambda name: depots[name].service)[:_DEPOTS]
    days = _days(max(one.wait_quantile(_NEARLY_ALL) - one.target.wait for one in depots.values()))
    shares = _by_depot(depots, shown, days, later)
    help = "The share of all orders that still waited this long after the allowed wait."
    title = _title("Orders still open after the allowed wait", depots, "lowest service")
    data = pd.DataFrame({"Days late": days} | shares)
    return Table("ExplainLateness", _columns("Days late", shares, help), data, title)


def _days(longest: float, marks: Iterable[float] = ()) -> list[int]:
    """Whole days, closest together near 0, where most waits are."""
    steps = np.linspace(0, math.sqrt(math.ceil(max(longest, 5))), _ROWS) ** 2
    return sorted({*map(round, steps.tolist()), *(max(math.ceil(day), 0) for day in marks)})


def _by_depot(
    depots: dict[str, Outcome],
    shown: Sequence[str],
    days: Sequence[int],
    share: Callable[[Outcome, float], float],
) -> dict[str, list[float]]:
    shares = {name: [share(depot, day) for day in days] for name, depot in depots.items()}
    columns = {}
    if len(depots) > 1:
        weights = [depot.customers for depot in depots.values()]
        columns["All customers"] = np.average(list(shares.values()), 0, weights).tolist()
    return columns | {f"At {name}": shares[name] for name in shown}


def _columns(first: str, shares: Iterable[str], help: str) -> tuple[Column, ...]:
    return (Column(first, "integer"), *(Column(name, "share", help=help) for name in shares))


def _title(subject: str, depots: dict[str, Outcome], worst: str) -> str:
    return (
        f"{subject}, at the {_DEPOTS} depots with the {worst}" if len(depots) > _DEPOTS else subject
    )


def _chart(table: Table) -> Chart:
    x, *series = (column.name for column in table.columns)
    title = table.title.partition(",")[0]
    return Chart(title, "curve", table.name, x, tuple(series), x.lower(), "share of orders")
