"""Today's ordering rule of a location, from a reorder point or from Min and Max."""

import pandas as pd


def with_current_policy(frame: pd.DataFrame) -> pd.DataFrame:
    """Min is the reorder point + 1, and Max is the reorder point + the order quantity."""
    point = (frame["current_min"] - 1).fillna(frame["current_reorder_point"])
    quantity = (frame["current_max"] - point).clip(lower=1)
    return frame.drop(columns=["current_min", "current_max"]).assign(
        current_reorder_point=point, current_order_quantity=quantity
    )
