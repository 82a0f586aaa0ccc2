"""Each location's target, from the first of: Stocking, Items, Classes, Depots and Settings."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import expit, logit

from planner.inputs.dataset import Dataset
from planner.portfolio.goal import Goal
from planner.portfolio.networks import look_up
from planner.settings import Settings, Wait

Floats = NDArray[np.float64]


class Targets(NamedTuple):
    """The share of orders to be complete within `wait` days. It is NaN where there is no target.

    The safety margin on the order rate is sized for the share `margin_target`. Under a goal over
    all parts that is the `likely_service`, and `share` is only a floor.
    """

    share: Floats
    wait: Floats
    margin_target: Floats


def with_classes(data: Dataset) -> pd.DataFrame:
    """`data.items`, with what each takes from its class: target, min_stock and wait_time."""
    items = data.items.reset_index(drop=True)
    of_class = look_up(data.classes, "item_class", items["item_class"])
    return items.assign(
        target=items["target"].fillna(of_class["target"]),
        min_stock=items["min_stock"].fillna(
            of_class["min_stock"].where(items["replaced_by"] == "")
        ),
        wait_time=of_class["wait_time"],
    )


def targets_of(
    rows: pd.DataFrame,
    own: pd.DataFrame,
    item: pd.DataFrame,
    depot: pd.DataFrame,
    settings: Settings,
) -> Targets:
    """The targets of `rows`, which have lead_time, order_interval, is_slow and has_history.

    `own`, `item` and `depot` hold, for each of them, its row of Stocking, Items and Depots.
    """
    may_wait = (own["measure"] == "wait time") | (rows["is_slow"] & (own["measure"] != "fill rate"))
    waits = allowed_waits([wait_parts(t["wait_time"]) for t in (own, item, depot)], rows, settings)
    wait = np.where(may_wait, waits, 0.0)
    usual = np.where(
        may_wait,
        depot["wait_time_target"].fillna(settings.wait_time_target),
        depot["fill_rate_target"].fillna(settings.fill_rate_target),
    )
    known = rows["has_history"].to_numpy()
    slack = wait - (rows["lead_time"] + rows["order_interval"]).to_numpy()
    of_item = item_targets(item["target"].to_numpy(), known, slack)
    given = np.where(own["target"].isna(), of_item, own["target"])
    share = np.where(np.isnan(given) & known, usual, given)
    if not (goal := Goal.of(settings)).is_shared:
        return Targets(share, wait, np.nan_to_num(share))
    least = np.where(known & (given != 0), settings.least_service or np.nan, np.nan)
    priced = item["price"].to_numpy() > 0
    share = np.where(priced, np.fmax(given, least), share)
    overall = np.where(priced, likely_service(goal.depot_targets(depot), item), 0.0)
    return Targets(share, wait, np.fmax(share, overall))


def likely_service(overall_target: float | Floats, items: pd.DataFrame) -> Floats:
    """About the service that `items` will get under an overall target, by their price_score.

    Cheap parts get far more than the target, so their forecast must be right far into the tail.
    """
    return expit(logit(overall_target) - items["price_score"].to_numpy())


def item_targets(target: Floats, has_history: NDArray[np.bool_], slack: Floats) -> Floats:
    """An item's own target also holds for its first orders, wherever the DC can deliver in time.

    So a critical part that has never sold is held once, and not at every far depot. `slack` is the
    days that the DC may take over an order. The result is NaN where there is no target.
    """
    return np.where(has_history | (slack >= 0) | (target == 0), target, np.nan)


def wait_parts(waits: pd.Series) -> Floats:
    """A row for each wait: its days, and 1 if they come on top of the lead time. NaN if blank."""
    parts = np.full((len(waits), 2), np.nan)
    for at in np.flatnonzero(waits.notna()).tolist():
        wait: Wait = waits.iat[at]
        parts[at] = wait.days, wait.after_lead_time
    return parts


def allowed_waits(levels: list[Floats], rows: pd.DataFrame, settings: Settings) -> Floats:
    """The days that a customer may wait, from the first of the `wait_parts` that has a value."""
    parts = np.array([settings.wait_time.days, settings.wait_time.after_lead_time], float)
    for level in reversed(levels):
        parts = np.where(np.isnan(level), parts, level)
    return parts[:, 0] + parts[:, 1] * rows["lead_time"].to_numpy()
