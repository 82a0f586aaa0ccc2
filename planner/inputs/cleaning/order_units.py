"""Order quantities that are given in the supplier's unit, such as cases of 24."""

import pandas as pd

from planner.inputs.log import Log
from planner.inputs.names import counted
from planner.inputs.table import InputTable

_LOTS = ["order_quantity", "minimum_order", "order_multiple"]


def in_own_units(table: InputTable, frame: pd.DataFrame, log: Log) -> pd.DataFrame:
    """The rows of Items with their order quantities in the part's own unit.

    ERPs differ in the unit that they state these in. With cases of 24, a quantity of 48 is taken
    for pieces, as it fills whole cases, and a quantity of 2 for cases.
    """
    if "order_factor" not in frame:
        return frame
    factor, lots = frame["order_factor"].where(lambda units: units > 1), frame[_LOTS]
    in_cases = lots.mod(factor, axis=0) > 0
    if rows := int(in_cases.any(axis=1).sum()):
        most = factor[in_cases.any(axis=1)].max()
        effect = f"multiplies the order quantity by up to {most:g} in {counted(rows, 'row')}"
        log.readings.judge(table, table.positions["order_factor"], effect, is_large=True)
        frame = frame.assign(**lots.mask(in_cases, lots.mul(factor, axis=0).round()))
    return frame.drop(columns="order_factor")
