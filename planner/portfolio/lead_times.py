"""The supplier's lead time to plan with: from Items, from Receipts, or the contract's."""

import numpy as np
import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.log import Log

LEAST_RECEIPTS = 2
UNKNOWN_LEAD_TIME = 999


def supplier_lead_times(data: Dataset, items: pd.DataFrame, log: Log) -> pd.DataFrame:
    """lead_time, lead_time_sd and note, for some rows of `data.items`."""
    settings = data.settings
    count, past_mean, past_sd = _received(data, items)
    contract, actual, given_sd = (
        items[field].to_numpy() for field in ("lead_time", "actual_lead_time", "lead_time_sd")
    )
    measured = np.where(np.isnan(actual), past_mean, actual)
    mean = np.where(np.isnan(measured), contract, measured)
    sd = np.nan_to_num(np.where(np.isnan(given_sd), past_sd, given_sd))
    erratic = sd > settings.lead_time_cv_limit * mean * (1 + 1e-12)
    notes = np.full(len(items), "", object)
    for at in np.flatnonzero(np.isnan(actual) & ~np.isnan(past_mean)):
        notes[at] = f"Lead time from {count[at]:.0f} receipts: {mean[at]:.1f} days."
    notes[erratic] = "The lead time varies too much to rely on, so the contractual one is used."
    for at in np.flatnonzero(contract == UNKNOWN_LEAD_TIME):
        item = items["item"].iat[at]
        used = "it is planned as 999 days" if erratic[at] or np.isnan(measured[at]) else "not used"
        log.warn(
            f"Lead time of {item} is 999, which means 'unknown' in many systems ({used}); "
            "enter the real lead time",
            *data.place("Items", "lead_time", items["row"].iat[at]),
            item,
            kind="unknown lead time",
        )
    scale = settings.supplier_lead_time_scale
    return pd.DataFrame(
        {
            "lead_time": np.where(erratic, contract, mean) * scale,
            "lead_time_sd": np.where(erratic, 0.0, sd) * scale,
            "note": notes,
        }
    )


def _received(data: Dataset, items: pd.DataFrame) -> np.ndarray:
    """The number of each item's deliveries, their mean lead time and its SD; NaN if too few."""
    receipts = data.receipts
    if data.settings.history_end:
        receipts = receipts[receipts["receipt_date"] <= pd.Timestamp(data.settings.history_end)]
    days = (receipts["receipt_date"] - receipts["order_date"]).dt.days
    figures = days.groupby(receipts["item"]).agg(["count", "mean", "std"])
    return figures[figures["count"] >= LEAST_RECEIPTS].reindex(items["item"]).to_numpy(float).T
