"""What sets the four models apart: how each sees a depot, and which reorder points it may give."""

from dataclasses import dataclass, replace

from planner.models.thesis.options import THESIS_MODELS
from planner.network import NO_STOCK, UNLIMITED, Depot, Target, allowed_range


@dataclass(frozen=True, slots=True)
class DepotView:
    """A depot as a model plans it, with a reorder point from `least` to `most`.

    If it `relies_on_dc`, the DC's reorder point must be high enough to meet its target.
    """

    depot: Depot
    least: int
    most: int = UNLIMITED
    relies_on_dc: bool = False
    note: str = ""


def view(depot: Depot, model: str) -> DepotView:
    if model not in THESIS_MODELS:
        raise ValueError(f"the model must be one of {', '.join(THESIS_MODELS)}, not {model!r}")
    given = depot.fixed_reorder_point
    if given is None and (depot.orders_per_day == 0 or depot.target.share == 0):
        given = allowed_range(depot)[0]
    if model == "SVSL" and given is not None:
        model = "AVSL"  # they differ only in how the reorder point is chosen
    seen = _wait_time_view(depot, model) if depot.target.wait else _fill_rate_view(depot)
    if given is not None:
        return replace(seen, least=given, most=given)
    least, most = allowed_range(depot, seen.least)
    return replace(seen, least=least, most=max(min(most, seen.most), least))


def _fill_rate_view(depot: Depot, note: str = "") -> DepotView:
    return DepotView(depot, -depot.order_quantity, note=note)


def _wait_time_view(depot: Depot, model: str) -> DepotView:
    if model == "vNext":
        depot = replace(depot, target=Target(depot.target.share))
        return _fill_rate_view(depot, "vNext plans a fill rate, not a wait time")
    if model == "SVSL":
        return _without_stock(depot)
    if model == "EVSL":
        return _in_single_units(depot)
    return DepotView(depot, NO_STOCK)


def _without_stock(depot: Depot) -> DepotView:
    """SVSL (section 4.3.1): the reorder point is -1, so the wait must exceed the lead time."""
    note = ""
    if depot.target.wait <= depot.lead_time:
        wait = depot.lead_time + 1
        note = f"Wait raised from {depot.target.wait:g} to {wait:g} days: SVSL needs lead time + 1"
        depot = replace(depot, target=Target(depot.target.share, wait))
    return DepotView(depot, NO_STOCK, NO_STOCK, relies_on_dc=True, note=note)


def _in_single_units(depot: Depot) -> DepotView:
    """EVSL (sections 4.3.3 and 5.2): each unit is an order, and reorder points go down to -Q."""
    note = ""
    if depot.sizes != (1,):
        note = "EVSL plans as if each order were for one unit"
        rate = depot.orders_per_day * depot.mean_size
        depot = replace(depot, orders_per_day=rate, sizes=(1,), weights=())
    return DepotView(depot, -depot.order_quantity, note=note)
