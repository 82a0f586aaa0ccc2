"""What the optional columns of Items, Stocking and Classes do to lead times, targets and stock."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.inputs.log import Log
from planner.inputs.names import counted, name_key
from planner.inputs.readings import FEW_PERCENT, LARGE_CHANGE
from planner.inputs.table import InputTable
from planner.settings import Settings

EXTRA_TIMES = ("extra_lead_time", "ordering_time", "receiving_time", "inspection_time")
"""The fields of Items that are added to the lead time."""
_DOCUMENTED = ("min", "max")
"""The manual calls today's values Min and Max, so these headers are as good as our own."""


class _Effect(NamedTuple):
    field: str
    text: str
    is_large: bool


def judge_columns(table: InputTable, frame: pd.DataFrame, settings: Settings, log: Log) -> None:
    """Gives each column's effect to `log.readings`. `frame` holds the table's values by field."""
    present = [field for field in table.positions if field in frame]
    filled = {field for field in present if frame[field].notna().any()}
    for field, text, is_large in _effects(frame, filled, settings):
        if name_key(table.header_of(field)) not in _DOCUMENTED:
            log.readings.judge(table, table.positions[field], text, is_large=is_large)


def _effects(frame: pd.DataFrame, filled: set[str], settings: Settings) -> Iterator[_Effect]:
    for field in filled.intersection(EXTRA_TIMES):
        if (added := frame[field][frame[field] > 0]).size:
            share = added.sum() / max(frame["lead_time"].sum(), 1)
            text = f"adds {added.mean():.3g} days on average to the lead time in {_rows(added)}"
            yield _Effect(field, text, share > LARGE_CHANGE)
    if "lead_time_sd" in filled and (spread := frame["lead_time_sd"][lambda sd: sd > 0]).size:
        text = f"lets the lead time vary by {spread.mean():.3g} days on average in {_rows(spread)}"
        yield _Effect("lead_time_sd", text, spread.sum() > LARGE_CHANGE * frame["lead_time"].sum())
    if "target" in filled:
        targets, usual = frame["target"].dropna(), settings.fill_rate_target
        moved = abs(targets - usual) > LARGE_CHANGE * (1 - usual)
        text = f"sets targets from {targets.min():.1%} to {targets.max():.1%} in {_rows(targets)}"
        yield _Effect("target", text, moved.sum() > FEW_PERCENT * len(frame))
    if "min_stock" in filled and (floors := frame["min_stock"][lambda units: units > 0]).size:
        value = (floors * frame["price"]).sum() if "price" in frame else 0
        text = f"holds at least {floors.sum():,.0f} units in {_rows(floors)}, whatever the demand"
        yield _Effect("min_stock", text + f" (a value of {value:,.0f})" * bool(value), True)
    if "current_min" in filled and "current_max" not in filled:  # alone, it may be a minimum order
        text = f"gives today's Min in {_rows(frame['current_min'].dropna())}"
        yield _Effect("current_min", text, False)
    if "replaced_by" in filled and (old := frame["replaced_by"][lambda code: code != ""]).size:
        text = f"moves the history of {counted(len(old), 'item')} to another"
        yield _Effect("replaced_by", text, len(old) > FEW_PERCENT * len(frame))
    if "order_quantity" in frame:
        yield from _lot_effects(frame, filled)


def _lot_effects(frame: pd.DataFrame, filled: set[str]) -> Iterator[_Effect]:
    """Each column is compared with the order quantity that the ones before it give."""
    point = (frame["current_min"] - 1).fillna(frame["current_reorder_point"])
    from_max = (frame["current_max"] - point).clip(lower=1).fillna(1)
    typed = frame["order_quantity"].fillna(from_max)
    least = np.fmax(typed, frame["minimum_order"])
    multiple = frame["order_multiple"].fillna(1)
    steps = (
        ("current_max", from_max.where(frame["order_quantity"].notna(), 1), from_max),
        ("order_quantity", from_max, typed),
        ("minimum_order", typed, least),
        ("order_multiple", least, np.ceil(least / multiple) * multiple),
    )
    for field, before, after in steps:
        if field in filled and (moved := before != after).any():
            text = (
                f"takes the order quantity from {before[moved].mean():,.0f} to "
                f"{after[moved].mean():,.0f} on average in {_rows(after[moved])}"
            )
            yield _Effect(field, text, abs(after - before).sum() > LARGE_CHANGE * before.sum())


def _rows(values: pd.Series) -> str:
    return counted(len(values), "row")
