"""The proposal as the review sees it: a row for each location, with the inputs behind it."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import pandas as pd

from planner.network import DAYS_A_YEAR, Depot, Network
from planner.portfolio.networks import KEY, Portfolio
from planner.settings import Settings
from planner.workflows.plan.proposal import Proposal
from planner.workflows.review.state import ItemRows, PlanInputs, ReviewRow
from planner.workflows.totals import totals


class PlannedItem(NamedTuple):
    """An item's network, and its rows."""

    network: Network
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
    season_factor: float
    outside_goal: bool
    largest_order: int
    has_history: bool
    is_slow: bool
    kept_quantity: float | None
    quantity_saving: float
    seen_orders: float
    seen_size: float | None
    lead_time_demand: float | None
    shadow_price: float | None
    proposed: float | None
    proposed_quantity: int
    today_quantity: int
    service_now: float | None
    service_proposed: float | None
    missed: bool
    simulated: bool
    item_class: str | None
    last_order: str | None
    used_last_year: float


def planned_items(
    proposal: Proposal, today: pd.DataFrame, proposed: pd.DataFrame
) -> Iterator[PlannedItem]:
    """Each item that has a proposal. `today` and `proposed` are evaluations of the two policies."""
    settings, locations = proposal.portfolio.settings, _locations(proposal, today, proposed)
    for network in proposal.portfolio.networks:
        own = list(islice(locations, 1 + len(network.depots)))
        if own[0].proposed is None:
            continue
        at_dc = _dc_inputs(network, own[0], settings)
        inputs = [at_dc, *map(_depot_inputs, [at_dc] * len(own), network.depots, own[1:])]
        yield PlannedItem(network, tuple(map(_row, own, inputs, [own[0]] * len(own))))


def _locations(
    proposal: Proposal, today: pd.DataFrame, proposed: pd.DataFrame
) -> Iterator[_Location]:
    portfolio = proposal.portfolio
    years = ((portfolio.end - portfolio.start).days + 1) / DAYS_A_YEAR
    sizes = portfolio.orders.groupby(["item", "depot"], observed=True)["quantity"].mean()
    table = portfolio.locations.join(sizes.rename("seen_size"), on=["item", "location"])
    table["seen_orders"] = table["past_orders"] / years
    demand = table["units_a_year"] * table["lead_time"] / DAYS_A_YEAR
    table = table.assign(
        **_past_use(portfolio),
        lead_time_demand=demand.where(table["holds_stock"]).round(6),
        shadow_price=_shadow_prices(proposal),
        proposed=proposed["reorder_point"],
        proposed_quantity=proposed["order_quantity"],
        today_quantity=today["order_quantity"],
        service_now=_shown_service(today),
        service_proposed=_shown_service(proposed),
        missed=today["missed"],
        simulated=today["simulated"],
    )
    cells: list[list[Any]] = [
        [cell if cell == cell else None for cell in table[name].tolist()]  # None for NaN
        for name in _Location._fields
    ]
    return map(_Location, *cells)


def _past_use(portfolio: Portfolio) -> pd.DataFrame:
    """Each location's last_order and used_last_year. The DC's row covers all the item's orders."""
    orders = portfolio.orders.rename(columns={"depot": "location"})
    recent = orders["date"] > pd.Timestamp(portfolio.end) - pd.Timedelta(days=DAYS_A_YEAR)
    orders = orders.assign(used_last_year=orders["quantity"] * recent, last_order=orders["date"])
    sums = {"last_order": "max", "used_last_year": "sum"}
    own = orders.groupby(KEY, observed=True).agg(sums).reset_index()
    at_dc = own.groupby("item", observed=True).agg(sums).reset_index()
    both = pd.concat([own, at_dc.assign(location=portfolio.settings.dc_name)])
    use = portfolio.locations[KEY].merge(both, "left", KEY)
    days = use["last_order"].to_numpy().astype("datetime64[D]").astype(str)
    return pd.DataFrame(
        {
            "last_order": pd.Series(days).where(use["last_order"].notna()),
            "used_last_year": use["used_last_year"].fillna(0),
        }
    )


def _shown_service(evaluation: pd.DataFrame) -> pd.Series:
    """The DC has no service of its own, so its row shows that of all the item's customers."""
    by_item = totals(evaluation.assign(outside_goal=False), "item")
    of_item = evaluation["item"].map(by_item["service"])
    return evaluation["service"].mask(evaluation["is_dc"], of_item)


def _shadow_prices(proposal: Proposal) -> pd.Series:
    """Each location's shadow price, or NaN without a shared goal.

    A row of first orders takes the mean of its depots' prices, weighted by their orders.
    """
    locations, members = proposal.portfolio.locations, proposal.portfolio.first_orders
    by_name = dict(proposal.shadow_prices)
    prices = locations["location"].map(by_name).astype(float)
    if by_name and len(members):
        orders = members["orders_a_year"]
        weighted = members["depot"].map(by_name).astype(float) * orders
        by_group = weighted.groupby(members["place"]).sum() / orders.groupby(members["place"]).sum()
        prices = prices.fillna(by_group)
    return prices.fillna(0.0).where(locations["price"] > 0) if by_name else prices


def _row(at: _Location, inputs: PlanInputs, dc: _Location) -> ReviewRow:
    assert at.proposed is not None
    return ReviewRow(
        at.item,
        at.location,
        at.description or "",
        at.price,
        at.on_hand,
        None if at.current_reorder_point is None else int(at.current_reorder_point),
        int(at.proposed),
        inputs,
        at.given_order_quantity,
        at.today_quantity,
        at.service_now,
        at.service_proposed,
        at.missed,
        at.simulated,
        role=at.role,
        status=at.status,
        on_order=at.on_order,
        units_a_year=round(at.units_a_year, 6),
        lead_time_demand=at.lead_time_demand,
        min_stock=at.min_stock,
        stocked_quantity=_stocked_quantity(at),
        kept_quantity=None if at.kept_quantity is None else int(at.kept_quantity),
        shadow_price=at.shadow_price,
        no_demand=not dc.has_history,
        quantity_saving=round(at.quantity_saving, 2),
        season_factor=at.season_factor,
        item_class=at.item_class or "",
        last_order=at.last_order or "",
        used_last_year=at.used_last_year,
        outside_goal=at.outside_goal,
    )


def _stocked_quantity(at: _Location) -> int:
    """The order quantity that goes with a reorder point of the planner's own.

    Without demand an Order quantity rule has nothing to go by, so today's quantity stays.
    """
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
        quantity=at.proposed_quantity,
        target=0.0,
        wait=0.0,
        supplier_lead_time=round(float(network.lead_time), 6),
        supplier_sd=round(float(network.lead_time_sd), 6),
        model=settings.model,
        demand_estimate=settings.demand_estimate,
        goal=settings.goal,
        supplier_interval=float(network.order_interval),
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
        quantity=at.proposed_quantity,
        target=float(depot.target.share),
        wait=float(depot.target.wait),
        order_interval=float(depot.order_interval),
    )
