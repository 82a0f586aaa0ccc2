"""A plan as the review sees it: a row for each location, with the inputs behind its numbers."""

from collections.abc import Collection, Iterator
from itertools import islice
from typing import Any, NamedTuple

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.network import DAYS_A_YEAR, NO_STOCK, Depot, Network, Policy
from planner.portfolio.direct import with_one_shelf_at_the_dc
from planner.portfolio.networks import Portfolio
from planner.settings import Settings
from planner.workflows.plan.solve import Plan
from planner.workflows.review.decisions import as_loaded
from planner.workflows.review.state import ItemRows, PlanInputs, ReviewRow


class PlannedItem(NamedTuple):
    """An item's rows, and its `position` among the portfolio's networks."""

    position: int
    network: Network
    policy: Policy
    rows: ItemRows


class _Location(NamedTuple):
    """The columns of `Portfolio.locations` that the review uses, and from `seen_orders` its own."""

    item: str
    location: str
    role: str
    status: str
    description: str | None
    price: float | None
    on_hand: float | None
    on_order: float | None
    min_stock: float | None
    current_reorder_point: float | None
    given_order_quantity: int
    stocked_order_quantity: int
    orders_a_year: float
    units_a_year: float
    largest_order: int
    has_history: bool
    is_slow: bool
    seen_orders: float
    seen_size: float | None
    typed_quantity: float | None
    lead_time_demand: float | None
    worth: float | None


def planned_items(
    data: Dataset, plan: Plan, only: Collection[str] | None = None
) -> Iterator[PlannedItem]:
    """Each item that has a policy, or `only` some."""
    settings, locations = plan.portfolio.settings, _locations(data, plan)
    for position, network in enumerate(plan.portfolio.networks):
        own, policy = list(islice(locations, 1 + len(network.depots))), plan.policies[position]
        if policy is None or (only is not None and network.name not in only):
            continue
        at_dc = _dc_inputs(network, own[0], settings)
        inputs = [at_dc, *map(_depot_inputs, [at_dc] * len(own), network.depots, own[1:])]
        parts = zip(own, (policy.dc_reorder_point, *policy.reorder_points), inputs, strict=True)
        rows = tuple(_row(*part, not own[0].has_history, settings) for part in parts)
        yield PlannedItem(position, network, policy, rows)


def _locations(data: Dataset, plan: Plan) -> Iterator[_Location]:
    portfolio = plan.portfolio
    years = ((portfolio.end - portfolio.start).days + 1) / DAYS_A_YEAR
    sizes = portfolio.orders.groupby(["item", "depot"], observed=True)["quantity"].mean()
    table = portfolio.locations.join(sizes.rename("seen_size"), on=["item", "location"])
    table["seen_orders"] = table["past_orders"] / years
    table["typed_quantity"] = _typed_quantities(data, portfolio)
    table["lead_time_demand"] = (plan.rows["Reorder point"] - plan.rows["Safety stock"]).round(6)
    table["worth"] = _worth(plan)
    cells: list[list[Any]] = [
        [cell if cell == cell else None for cell in table[name].tolist()]  # None for NaN
        for name in _Location._fields
    ]
    return map(_Location, *cells)


def _typed_quantities(data: Dataset, portfolio: Portfolio) -> pd.Series:
    """Each location's order quantity in the input; NaN if that only follows from Current max."""
    data, locations = with_one_shelf_at_the_dc(data), portfolio.locations
    names = ["item", "depot", "order_quantity", "current_order_quantity"]
    typed = pd.concat([data.items.assign(depot=data.settings.dc_name)[names], data.stocking[names]])
    typed = locations[["item", "location"]].join(typed.set_index(names[:2]), ["item", "location"])
    otherwise = locations["given_order_quantity"].where(typed["current_order_quantity"].isna())
    return typed["order_quantity"].fillna(otherwise)


def _worth(plan: Plan) -> pd.Series:
    """A row of first orders takes the mean worth of its depots, by their orders."""
    locations, members = plan.portfolio.locations, plan.portfolio.first_orders
    worth = locations["location"].map(dict(plan.worth)).astype(float)
    if plan.worth and len(members):
        orders = members["orders_a_year"]
        weighted = members["depot"].map(dict(plan.worth)).astype(float) * orders
        by_group = weighted.groupby(members["place"]).sum() / orders.groupby(members["place"]).sum()
        worth = worth.fillna(by_group)
    return worth.fillna(0.0).where(locations["price"] > 0) if plan.worth else worth


def _row(
    at: _Location, proposed: int, inputs: PlanInputs, no_demand: bool, settings: Settings
) -> ReviewRow:
    # Where a rule itself gives an order quantity of 1, the planner has asked for that change.
    has_no_quantity = at.stocked_order_quantity > 1 or not (at.has_history and at.orders_a_year)
    is_unstocked = (proposed, inputs.quantity) == (NO_STOCK, 1) and has_no_quantity
    current = None if at.current_reorder_point is None else int(at.current_reorder_point)
    if current is not None and current == as_loaded(proposed, settings):
        proposed = current  # the ERP takes nothing lower
    return ReviewRow(
        at.item,
        at.location,
        at.description or "",
        at.price,
        at.on_hand,
        current,
        int(proposed),
        inputs,
        at.given_order_quantity,
        role=at.role,
        status=at.status,
        on_order=at.on_order,
        units_a_year=round(at.units_a_year, 6),
        lead_time_demand=at.lead_time_demand,
        min_stock=at.min_stock,
        stocked_quantity=_stocked_quantity(at),
        kept_quantity=int(at.typed_quantity) if is_unstocked and at.typed_quantity else None,
        worth=at.worth,
        no_demand=no_demand,
    )


def _stocked_quantity(at: _Location) -> int:
    """An Order quantity rule has nothing to go by without demand, so today's quantity stays."""
    return at.stocked_order_quantity if at.orders_a_year else at.given_order_quantity


def _dc_inputs(network: Network, at: _Location, settings: Settings) -> PlanInputs:
    return PlanInputs(
        orders=round(at.orders_a_year, 6),
        mean_size=0.0,
        seen_orders=round(at.seen_orders, 4),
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
        demand_estimate=settings.demand_estimate,
        goal=settings.goal,
    )


def _depot_inputs(dc: PlanInputs, depot: Depot, at: _Location) -> PlanInputs:
    return dc._replace(
        orders=round(at.orders_a_year, 6),
        mean_size=round(depot.mean_size, 3),
        seen_orders=round(at.seen_orders, 4),
        seen_size=round(at.seen_size or 0.0, 3),
        largest_order=at.largest_order,
        is_slow=at.is_slow,
        lead_time=float(depot.lead_time),
        quantity=depot.order_quantity,
        target=float(depot.target.share),
        wait=float(depot.target.wait),
    )
