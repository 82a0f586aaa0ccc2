"""The what-if settings: more demand or longer lead times, for all items or for some."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.inputs.dataset import Dataset
from planner.inputs.log import Log
from planner.inputs.names import closest, did_you_mean, quoted
from planner.problems import PlannerError, Problem

LARGEST_USUAL_SCALE = 3
"""A lead time scale above this was probably meant as a number of days."""


def demand_scales(data: Dataset, items: pd.Series) -> NDArray[np.float64]:
    """The factor on the demand of each of these item codes."""
    return np.where(in_what_if(data, items), data.settings.demand_scale, 1.0)


def depot_lead_times(
    data: Dataset, items: pd.Series, days: NDArray[np.float64]
) -> NDArray[np.float64]:
    """`days` of transport for each of these item codes, as the what-if changes them."""
    return days * np.where(in_what_if(data, items), data.settings.depot_lead_time_scale, 1.0)


def in_what_if(data: Dataset, items: pd.Series) -> NDArray[np.bool_]:
    """Which of these item codes the what-if applies to: all, unless it names a supplier or class.

    Raises PlannerError for a name that no item has, as the what-if would then change nothing.
    """
    settings, chosen = data.settings, np.ones(len(items), bool)
    for field, header, name in (
        ("supplier", "Supplier", settings.what_if_supplier),
        ("item_class", "Class", settings.what_if_class),
    ):
        if not name:
            continue
        names = data.items[field].fillna("")
        if not (fits := names.str.casefold() == name.casefold()).any():
            hint = did_you_mean(closest(name, names[names != ""].unique().tolist()))
            message = (
                f"What-if {header.lower()} is {quoted(name)}, but no item has that {header} on "
                f"Items{hint}. Correct the name, or fill in the column {header}."
            )
            raise PlannerError(message, (*data.problems, Problem("error", message, "Items")))
        chosen &= items.isin(data.items["item"][fits]).to_numpy()
    return chosen


def warn_of_large_scales(data: Dataset, log: Log) -> None:
    """Excel stores a typed +30 as 30, which a scale takes for thirty times as long."""
    settings = data.settings
    for name, scale, remedy in (
        ("Supplier", settings.supplier_lead_time_scale, "use the setting Supplier delay (days)"),
        ("Depot", settings.depot_lead_time_scale, "change Lead time (days) on Depots"),
    ):
        if scale > LARGEST_USUAL_SCALE:
            log.warn(
                f"{name} lead time scale makes the lead times {scale:g} times as long; to add "
                f"{scale:g} days instead, {remedy}",
                "Settings",
            )
