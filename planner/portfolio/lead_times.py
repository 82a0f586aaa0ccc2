"""The supplier's lead time to plan with: from Items, from Receipts, or the contract's."""

import numpy as np
import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.limits import UNKNOWN_LEAD_TIME
from planner.inputs.log import Log
from planner.inputs.names import counted, listing, named_items
from planner.portfolio.what_if import in_what_if
from planner.settings import Settings

LEAST_RECEIPTS = 2
_NAMED_APART = 5  # up to this many items get a warning each


def supplier_lead_times(data: Dataset) -> pd.DataFrame:
    """For each row of `data.items`: lead_time and lead_time_sd in days, and a note.

    Also `usual_lead_time`, which is without the what-if; `contract`, the Lead time on Items;
    `by_contract`, whether that is used; and `erratic`, whether the SD is above Lead time CV limit.
    The exact model plans on the real mean and SD. For an erratic supplier, the thesis's models
    take the contract's lead time as a constant.
    """
    settings, items = data.settings, data.items
    count, past_mean, past_sd = _received(data, items)
    contract, actual, given_sd, extra = (
        items[field].to_numpy()
        for field in ("lead_time", "actual_lead_time", "lead_time_sd", "extra_lead_time")
    )
    measured = np.where(np.isnan(actual), past_mean, actual)
    mean = np.where(np.isnan(measured), contract, measured)
    sd = np.nan_to_num(np.where(np.isnan(given_sd), past_sd, given_sd)) * (mean > 0)
    erratic = sd > settings.lead_time_cv_limit * mean * (1 + 1e-12)
    by_contract = erratic & (settings.model != "exact")
    notes = np.full(len(items), "", object)
    for at in np.flatnonzero(np.isnan(actual) & ~np.isnan(past_mean)):
        notes[at] = f"Lead time from {count[at]:.0f} receipts: {mean[at]:.1f} days."
    for at in np.flatnonzero(erratic):
        notes[at] = f"{notes[at]} The lead time varies a lot (SD {sd[at]:.0f} days).".lstrip()
    notes[by_contract] = "The lead time varies too much to rely on, so the contractual one is used."
    changed = in_what_if(data, items["item"])
    scale = np.where(changed, settings.supplier_lead_time_scale, 1.0)
    usual = np.where(by_contract, contract, mean) + np.nan_to_num(extra)
    return pd.DataFrame(
        {
            "lead_time": usual * scale + changed * settings.supplier_delay,
            "usual_lead_time": usual,
            "lead_time_sd": np.where(by_contract, 0.0, sd) * scale,
            "note": pd.array(notes, "str"),
            "contract": contract,
            "by_contract": by_contract | np.isnan(measured),
            "erratic": erratic,
        }
    )


def depot_order_intervals(depots: pd.DataFrame, settings: Settings) -> pd.Series:
    """The days between order days for rows of `Dataset.depots`; 0 stands for any time.

    The DC's own customers are served from its shelf, so they wait for no order day.
    """
    return depots["order_interval"].fillna(0).mask(depots["depot"] == settings.direct_depot, 0)


def warn_of_lead_times(data: Dataset, items: pd.DataFrame, log: Log) -> None:
    """`items` are rows of Items, with the columns of `supplier_lead_times`."""
    contract = items["contract"].to_numpy()
    for days, is_odd in (
        (0, (contract == 0) & items["by_contract"].to_numpy()),
        (UNKNOWN_LEAD_TIME, contract == UNKNOWN_LEAD_TIME),
    ):
        if not is_odd.any():
            continue
        rows = items[is_odd]
        for part in (
            [rows] if len(rows) > _NAMED_APART else (rows[n : n + 1] for n in range(len(rows)))
        ):
            codes = part["item"].tolist()
            effect = f"it is planned as {days} days" if part["by_contract"].any() else "not used"
            log.warn(
                f"Lead time of {named_items(codes)} is {days}, which means 'unknown' in many "
                f"systems ({effect}); enter the real lead time",
                *data.place("Items", "lead_time", part["row"].iat[0]),
                codes[0] if len(codes) == 1 else "",
            )
    if erratic := items["item"][items["erratic"]].tolist():
        effect = (
            "The plan holds stock for the real mean and spread"
            if data.settings.model == "exact"
            else "This model plans on the contractual lead time, which may give too little stock"
        )
        log.warn(
            f"the supplier's lead time varies a lot for {counted(len(erratic), 'item')} "
            f"({listing(erratic, 5)}). {effect}; look for a mistyped date on Receipts, or ask the "
            "supplier for steadier deliveries",
            data.sheet_name("Items"),
            item=erratic[0] if len(erratic) == 1 else "",
        )


def _received(data: Dataset, items: pd.DataFrame) -> np.ndarray:
    """The number of each item's deliveries, their mean lead time and its SD; NaN if too few."""
    receipts = data.receipts
    if receipts.empty:
        return np.full((3, len(items)), np.nan)
    if data.settings.history_end:
        receipts = receipts[receipts["receipt_date"] <= pd.Timestamp(data.settings.history_end)]
    days = (receipts["receipt_date"] - receipts["order_date"]).dt.days
    figures = days.groupby(receipts["item"]).agg(["count", "mean", "std"])
    return figures[figures["count"] >= LEAST_RECEIPTS].reindex(items["item"]).to_numpy(float).T
