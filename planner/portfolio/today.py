"""Today's reorder points and order quantities as policies, to be judged like a plan."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.network import NO_STOCK, Depot, Network, Policy
from planner.portfolio.build import Portfolio
from planner.problems import Problem

BLANK_NOTE = "No current reorder point: taken as -1."


class Today(NamedTuple):
    """The portfolio with today's order quantities, and a policy for each of its networks.

    A policy's service is NaN, as nothing has been evaluated. An item with an error has None.
    """

    portfolio: Portfolio
    policies: list[Policy | None]
    problems: tuple[Problem, ...]


def has_todays_values(portfolio: Portfolio) -> bool:
    return bool(portfolio.locations["current_reorder_point"].notna().any())


def todays_policies(portfolio: Portfolio, data: Dataset) -> Today:
    """What is in use today. A blank reorder point is -1: nothing is ordered until someone asks.

    The order quantities are those of the input. The plan's may differ, under an Order quantity
    rule and where it stocks nothing. A reorder point below -Q is an error that names its cell.
    """
    locations = portfolio.locations
    quantities = iter(locations["given_order_quantity"].tolist())
    points = iter(locations["current_reorder_point"].tolist())
    blank = locations["current_reorder_point"].isna() & locations["holds_stock"]
    notes = (BLANK_NOTE if is_blank else "" for is_blank in blank.tolist())
    networks: list[Network] = []
    policies: list[Policy | None] = []
    problems = _blank_warnings(locations[blank & locations["has_history"]], data)
    for planned in portfolio.networks:
        count = 1 + len(planned.depots)
        network = with_order_quantities(planned, islice(quantities, count))
        own = [NO_STOCK if math.isnan(point) else int(point) for point in islice(points, count)]
        dc_note, *depot_notes = islice(notes, count)
        errors = _too_low(network, own, data)
        policy = replace(policy_of(network, own), notes=tuple(depot_notes), dc_note=dc_note)
        networks.append(network)
        policies.append(None if errors else policy)
        problems.extend(errors)
    locations = locations.assign(order_quantity=locations["given_order_quantity"])
    portfolio = replace(portfolio, networks=networks, locations=locations)
    return Today(portfolio, policies, tuple(problems))


def policy_of(network: Network, points: Sequence[int]) -> Policy:
    """These reorder points, the DC's first, against the depots' own targets. The service is NaN."""
    dc_point, *others = points
    targets = tuple(depot.target for depot in network.depots)
    return Policy(dc_point, tuple(others), (math.nan,) * len(others), targets, ("",) * len(others))


def with_order_quantities(network: Network, quantities: Iterable[int]) -> Network:
    """The network with these order quantities, the DC's first.

    Where a quantity changes, a fixed reorder point is dropped: it was meant for the old quantity.
    """
    at_dc, *others = quantities
    pairs = list(zip(network.depots, others, strict=True))
    if at_dc != network.order_quantity:
        network = replace(network, order_quantity=at_dc, fixed_reorder_point=None)
    if all(depot.order_quantity == quantity for depot, quantity in pairs):
        return network
    depots = [
        depot
        if depot.order_quantity == quantity
        else replace(depot, order_quantity=quantity, fixed_reorder_point=None)
        for depot, quantity in pairs
    ]
    return replace(network, depots=depots)


def _too_low(network: Network, points: Sequence[int], data: Dataset) -> list[Problem]:
    places: tuple[Network | Depot, ...] = (network, *network.depots)
    return [
        Problem(
            "error",
            f"Item {network.name} is left out of today's figures: its current reorder point at "
            f"{place.name if isinstance(place, Depot) else data.settings.dc_name} is {point}, so "
            f"it could never hold stock; enter at least {-place.order_quantity} "
            "(minus the order quantity)",
            *_cell(data, network.name, place),
            item=network.name,
        )
        for place, point in zip(places, points, strict=True)
        if point < -place.order_quantity
    ]


def _cell(data: Dataset, item: str, place: Network | Depot) -> tuple[str, str]:
    sheet, rows = "Items", data.items
    if isinstance(place, Depot):
        sheet, rows = "Stocking", data.stocking[data.stocking["depot"] == place.name]
    found = rows["row"][rows["item"] == item]
    if found.empty:
        return data.sheet_name(sheet), ""
    return data.place(sheet, "current_reorder_point", found.iloc[0])


def _blank_warnings(blank: pd.DataFrame, data: Dataset) -> list[Problem]:
    """A warning for each sheet that has blanks."""
    problems = []
    for at_dc, found in blank.groupby("is_dc"):
        first = found.iloc[0]
        others = f" and {len(found) - 1:,} more" if len(found) > 1 else ""
        message = (
            f"Current reorder point is blank for item {first['item']} at {first['location']}"
            f"{others}. A blank counts as -1: nothing is ordered until someone asks. "
            "Fill it in where stock is held"
        )
        item = first["item"] if found["item"].nunique() == 1 else ""
        sheet = data.sheet_name("Items" if at_dc else "Stocking")
        problems.append(Problem("warning", message, sheet, item=item))
    return problems
