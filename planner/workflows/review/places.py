"""A plan as the review sees it: each location's numbers, and the facts behind them."""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from planner.network import DAYS_A_YEAR, Network, Policy
from planner.portfolio.build import Portfolio
from planner.settings import Settings
from planner.workflows.plan.solve import Plan
from planner.workflows.review.decisions import as_loaded
from planner.workflows.review.state import Facts, Item, Place


class _Row(NamedTuple):
    """The columns of `Portfolio.locations` that the review uses, and two of its own."""

    item: str
    location: str
    description: str | None
    price: float | None
    on_hand: float | None
    current_reorder_point: float | None
    given_order_quantity: int
    orders_a_year: float
    largest_order: int
    seen_orders: float
    seen_size: float | None


def planned_items(
    plan: Plan, only: Collection[str] | None = None
) -> Iterator[tuple[Network, Policy, Item]]:
    settings, rows = plan.portfolio.settings, _rows(plan.portfolio)
    for network, policy in zip(plan.portfolio.networks, plan.policies, strict=True):
        own = list(islice(rows, 1 + len(network.depots)))
        if policy is not None and (only is None or network.name in only):
            points = (policy.dc_reorder_point, *policy.reorder_points)
            parts = zip(own, points, _facts(network, own, settings), strict=True)
            yield network, policy, tuple(_place(*part, settings) for part in parts)


def _rows(portfolio: Portfolio) -> Iterator[_Row]:
    years = ((portfolio.end - portfolio.start).days + 1) / DAYS_A_YEAR
    sizes = portfolio.orders.groupby(["item", "depot"], observed=True)["quantity"].mean()
    rows = portfolio.locations.join(sizes.rename("seen_size"), on=["item", "location"])
    rows["seen_orders"] = rows["past_orders"] / years
    cells: list[list[Any]] = [
        rows[name].astype(object).where(rows[name].notna(), None).tolist() for name in _Row._fields
    ]
    return map(_Row, *cells)


def _place(row: _Row, proposed: int, facts: Facts, settings: Settings) -> Place:
    current = None if row.current_reorder_point is None else int(row.current_reorder_point)
    if current is not None and current == as_loaded(proposed, settings):
        proposed = current  # the ERP takes nothing lower
    as_planned = current in (None, proposed) or settings.order_quantity_rule != "given"
    quantity = facts.quantity if as_planned else row.given_order_quantity
    known = row.item, row.location, row.description or "", row.price, row.on_hand
    return Place(*known, current, int(proposed), facts, quantity)


def _facts(network: Network, rows: Sequence[_Row], settings: Settings) -> list[Facts]:
    dc = Facts(
        orders=round(rows[0].orders_a_year, 6),
        mean_size=0.0,
        seen_orders=round(rows[0].seen_orders, 4),
        seen_size=0.0,
        largest_order=0,
        is_slow=False,
        lead_time=0.0,
        quantity=network.order_quantity,
        target=0.0,
        wait=0.0,
        supplier_lead_time=round(float(network.lead_time), 6),
        supplier_sd=round(float(network.lead_time_sd), 6),
        model=settings.model,
        order_sizes=settings.demand_estimate,
    )
    depots = (
        dc._replace(
            orders=round(row.orders_a_year, 6),
            mean_size=round(depot.mean_size, 3),
            seen_orders=round(row.seen_orders, 4),
            seen_size=round(row.seen_size or 0.0, 3),
            largest_order=row.largest_order,
            is_slow=row.seen_orders <= settings.slow_mover_limit + 1e-9,
            lead_time=float(depot.lead_time),
            quantity=depot.order_quantity,
            target=float(depot.target.share),
            wait=float(depot.target.wait),
        )
        for depot, row in zip(network.depots, rows[1:], strict=True)
    )
    return [dc, *depots]
