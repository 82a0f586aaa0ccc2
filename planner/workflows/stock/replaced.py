"""The stock of a replaced part is used up before its successor is bought."""

import numpy as np
import pandas as pd

from planner.network import NO_STOCK
from planner.portfolio.networks import DEPOT, KEY

_EMPTY_SHELF = {
    **{"role": DEPOT, "is_dc": False, "undecided": False, "has_history": False},
    **{"reorder_point": float(NO_STOCK), "order_quantity": 1, "today_quantity": 1},
    **dict.fromkeys(("max_stock", "orders_a_year", "units_a_year", "on_hand"), 0.0),
    **dict.fromkeys(("on_order", "reserved", "min_stock", "lead_time_sd"), np.nan),
}


def with_successors_shelves(rows: pd.DataFrame) -> pd.DataFrame:
    """`rows` numbered from 0, where a successor has a shelf wherever its replaced part lies."""
    old = rows[_is_usable(rows) & ~rows["is_dc"]]
    old = old[~_successors(old).isin(pd.MultiIndex.from_frame(rows[KEY]))]
    old = old.drop_duplicates(["replaced_by", "location"])
    dcs = rows[rows["is_dc"]]
    added = dcs.iloc[pd.Index(dcs["item"]).get_indexer(old["replaced_by"])]
    added = added.assign(
        **_EMPTY_SHELF,
        **{name: old[name].to_numpy() for name in ("location", "lead_time", "order_interval")},
        today_point=added["today_point"].to_numpy() * 0 + NO_STOCK,
    )
    both = pd.concat([rows, added]) if len(added) else rows
    return both.sort_index(kind="stable").reset_index(drop=True)


def handed_over(rows: pd.DataFrame) -> tuple[pd.Series, pd.DataFrame]:
    """The column `shelf` with the spare stock of replaced parts counted as their successors'.

    The second result is `Stock.inherited`. What the plan still holds of the old part stays there.
    """
    spare = rows["shelf"] - rows["held"] - rows["max_stock"]
    old = rows[_is_usable(rows) & (spare > 0)]
    new = pd.MultiIndex.from_frame(rows[KEY]).get_indexer(_successors(old))
    inherited = pd.DataFrame({"old": old.index, "new": new, "units": spare[old.index].to_numpy()})
    gained, lost = (
        np.bincount(inherited[c], inherited["units"], len(rows)) for c in ("new", "old")
    )
    return rows["shelf"] + gained - lost, inherited


def handed_back(rows: pd.DataFrame, inherited: pd.DataFrame, excess: pd.Series) -> pd.Series:
    """For each row of `inherited`, the units that are in the successor's `excess`.

    The old part is used first, so it is excess only where all of the successor's own stock is too.
    """
    new = inherited["new"]
    units = inherited["units"].groupby(new)
    own = (rows["shelf"] + rows["coming"]).to_numpy()[new] - units.transform("sum")
    before = units.cumsum() - inherited["units"]
    return (excess.to_numpy()[new] - own - before).clip(0, inherited["units"])


def _is_usable(rows: pd.DataFrame) -> pd.Series:
    has_successor = rows["replaced_by"].isin(rows["item"][rows["is_dc"]])
    return has_successor & (rows["on_hand"] > 0) & (rows["status"] != "obsolete")


def _successors(old: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(old[["replaced_by", "location"]])
