"""Policies: a reorder point and an order quantity for each location of a portfolio.

A policy is a DataFrame on the index of `Portfolio.locations`, with these columns:

reorder_point:   R, as a float. It is NaN for all rows of an item that the policy does not cover
order_quantity:  Q, a whole number

A policy that a model has chosen also has what that model says of it:

service:         the share of the location's customer orders that is complete in time
model_target, model_wait:
                 the target that the model planned for. It is the location's own, unless the model
                 cannot plan for that: vNext knows only fill rates, for example
model_note:      a sentence on the location, or ""

The models work on one item at a time, with `Network` and `Policy`. `policy_table` and
`item_policies` convert between the two forms.
"""

import math
from array import array
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.inputs.dataset import Dataset
from planner.network import NO_STOCK, Network, Policy, Target
from planner.portfolio.networks import KEY, LocationTable, values_of
from planner.problems import Problem

POLICY = ["reorder_point", "order_quantity"]
BLANK_NOTE = "No current reorder point: taken as -1."


class ItemPolicy(NamedTuple):
    """One item under a policy, as the models take it.

    `network` has the policy's order quantities, and `rows` are the item's rows of `locations`.
    """

    network: Network
    policy: Policy
    rows: slice


def today(locations: pd.DataFrame) -> pd.DataFrame:
    """The policy that the ERP holds today.

    A blank reorder point counts as -1: nothing is ordered until someone asks. A location that is
    not meant to be stocked often keeps an order quantity in the ERP, such as the supplier's pack
    size. At a reorder point of -1 it holds nothing all the same, so its order quantity counts as
    1, unless Current max says how much it holds.
    """
    point = locations["current_reorder_point"].fillna(NO_STOCK)
    unstocked = (point == NO_STOCK) & locations["kept_quantity"].notna() & ~locations["has_max"]
    quantity = locations["given_order_quantity"].mask(unstocked, 1)
    return pd.DataFrame({"reorder_point": point, "order_quantity": quantity})


def has_todays_values(locations: pd.DataFrame) -> bool:
    return bool(locations["current_reorder_point"].notna().any())


def unplanned_stock(data: Dataset, planned: Collection[str]) -> pd.Series:
    """Today's stock value, by item, of the items that are not `planned`, as after an error.

    They keep their levels, so this counts against a budget. A cell that could not be read, or is
    blank, adds nothing.
    """
    items = pd.concat([data.items, data.skipped_items]).drop_duplicates("item")
    rows = pd.concat([items, data.stocking, data.skipped_stocking], ignore_index=True)
    rows = rows[~rows["item"].isin(planned)]
    quantity = rows["current_order_quantity"].fillna(rows["order_quantity"]).fillna(1)
    units = (rows["current_reorder_point"] + quantity).clip(lower=0).groupby(rows["item"]).sum()
    values = units * items.set_index("item")["price"]
    return values[values > 0]


def with_blank_notes(locations: pd.DataFrame, policy: pd.DataFrame) -> pd.DataFrame:
    """Today's `policy`, with a note wherever its reorder point stands for a blank cell."""
    is_blank = locations["current_reorder_point"].isna() & locations["holds_stock"]
    return policy.assign(model_note=np.where(is_blank, BLANK_NOTE, ""))


def todays_problems(locations: pd.DataFrame, data: Dataset) -> list[Problem]:
    """A warning of blank reorder points, and an error for each one that is below -Q."""
    is_blank = locations["current_reorder_point"].isna() & locations["holds_stock"]
    problems = _blank_warnings(locations[is_blank & locations["has_history"]], data)
    rows = locations.assign(**today(locations))
    too_low = rows[rows["reorder_point"] < -rows["order_quantity"]]
    for item, location, at_dc, row, point, quantity in values_of(
        too_low, *KEY, "is_dc", "row", *POLICY
    ):
        message = (
            f"Item {item} is left out of today's figures: its current reorder point at {location} "
            f"is {point:.0f}, so it could never hold stock; enter at least {-quantity} "
            "(minus the order quantity)"
        )
        cell = data.place("Items" if at_dc else "Stocking", "current_reorder_point", int(row))
        problems.append(Problem("error", message, *cell, item=item))
    return problems


def policy_table(table: LocationTable, results: Sequence[object]) -> pd.DataFrame:
    """The policy that a model has chosen for the networks of `table`.

    `results` has a `Policy` for each network, or anything else where the item was not planned.
    """
    points, service, shares, waits = (array("d") for _ in range(4))
    notes: list[str] = []
    for network, result in zip(table.networks, results, strict=True):
        if isinstance(result, Policy):
            points.extend((result.dc_reorder_point, *result.reorder_points))
            service.extend((math.nan, *result.service))
            shares.extend((math.nan, *[target.share for target in result.targets]))
            waits.extend((math.nan, *[target.wait for target in result.targets]))
            notes += result.dc_note, *result.notes
        else:
            for column in (points, service, shares, waits):
                column.extend([math.nan] * (1 + len(network.depots)))
            notes += [""] * (1 + len(network.depots))
    columns = {
        "reorder_point": np.asarray(points),
        "service": np.asarray(service),
        "model_target": np.asarray(shares),
        "model_wait": np.asarray(waits),
        "model_note": pd.array(notes, "str"),
        "order_quantity": table.locations["order_quantity"],
    }
    return pd.DataFrame(columns, table.locations.index)


def item_policies(
    table: LocationTable, policy: pd.DataFrame, wanted: pd.Series | None = None
) -> list[ItemPolicy]:
    """The items that `policy` covers. With `wanted`, only those whose DC's row is True in it."""
    locations = table.locations
    chosen = is_covered(locations, policy) & (True if wanted is None else wanted)
    points = policy["reorder_point"].fillna(NO_STOCK).astype("int64").tolist()
    quantities = policy["order_quantity"].tolist()
    service, notes, shares, waits = (
        policy[name].tolist() if name in policy else otherwise
        for name, otherwise in (
            ("service", [math.nan] * len(points)),
            ("model_note", [""] * len(points)),
            ("model_target", locations["share"].tolist()),
            ("model_wait", locations["wait"].tolist()),
        )
    )
    dc_rows, target, items = np.flatnonzero(locations["is_dc"]), cache(Target), []
    for position in np.flatnonzero(chosen.to_numpy()[dc_rows]).tolist():
        network, dc = table.networks[position], int(dc_rows[position])
        rows = slice(dc, dc + 1 + len(network.depots))
        depots = slice(dc + 1, rows.stop)
        targets = map(target, shares[depots], waits[depots])
        at_depots = map(tuple, (points[depots], service[depots], targets, notes[depots]))
        own = Policy(points[dc], *at_depots, notes[dc])  # type: ignore[call-arg, arg-type]
        items.append(ItemPolicy(with_order_quantities(network, quantities[rows]), own, rows))
    return items


def is_covered(locations: pd.DataFrame, policy: pd.DataFrame) -> pd.Series:
    """For each row, whether the policy gives its item a reorder point of at least -Q everywhere."""
    return in_whole_item(locations, policy["reorder_point"] >= -policy["order_quantity"])


def is_same(locations: pd.DataFrame, one: pd.DataFrame, other: pd.DataFrame) -> pd.Series:
    """For each row, whether two policies are the same at all locations of that row's item."""
    return in_whole_item(locations, (one[POLICY] == other[POLICY]).all(axis="columns"))


def in_whole_item(locations: pd.DataFrame, holds: pd.Series) -> pd.Series:
    """For each row of `locations`, whether `holds` is True in all rows of that row's item."""
    item = locations["is_dc"].cumsum().to_numpy()
    failures = np.bincount(item, ~holds.to_numpy(bool))
    return pd.Series(failures[item] == 0, locations.index)


def aligned(locations: pd.DataFrame, rows: pd.DataFrame, *more: str) -> pd.DataFrame:
    """The policy in `rows`, moved onto the index of `locations` by item and location.

    A location that `rows` lacks is not stocked. An item that it lacks is not covered. `more`
    names further columns of `rows` to take along.
    """
    policy = (
        locations[KEY].merge(rows[[*KEY, *POLICY, *more]], "left", KEY).set_axis(locations.index)
    )
    is_known = locations["item"].isin(rows["item"][rows["reorder_point"].notna()].unique())
    point = policy["reorder_point"].fillna(NO_STOCK).where(is_known)
    quantity = policy["order_quantity"].fillna(1).astype("int64")
    return policy[list(more)].assign(reorder_point=point, order_quantity=quantity)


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
