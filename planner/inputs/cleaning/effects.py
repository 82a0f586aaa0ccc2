"""What the optional columns of Items, Stocking and Classes do to lead times, targets and stock."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.inputs.log import Log
from planner.inputs.names import counted, name_key
from planner.inputs.readings import FEW_PERCENT, LARGE_CHANGE
from planner.inputs.table import InputTable
from planner.settings import Settings

EXTRA_TIMES = ("extra_lead_time", "ordering_time", "receiving_time", "inspection_time")
"""The fields of Items that are added to the lead time."""
_LOTS = ("current_max", "order_quantity", "minimum_order", "order_multiple")
_DOCUMENTED = ("min", "max")
"""The manual calls today's values Min and Max, so these headers are as good as our own."""

_Numbers = Callable[[str], NDArray[np.float64]]
"""A field's values, with NaN for a blank."""


class _Effect(NamedTuple):
    field: str
    text: str
    is_large: bool


def judge_columns(table: InputTable, frame: pd.DataFrame, settings: Settings, log: Log) -> None:
    """Gives each column's effect to `log.readings`. `frame` holds the table's values by field."""

    def numbers(field: str) -> NDArray[np.float64]:
        return frame[field].to_numpy() if field in present else np.full(len(frame), np.nan)

    present = table.positions.keys() & set(frame.columns)
    effects = [*_time_effects(numbers), *_stock_effects(numbers, settings), *_lot_effects(numbers)]
    if "replaced_by" in present and (count := int((frame["replaced_by"] != "").sum())):
        text = f"moves the history of {counted(count, 'item')} to another"
        effects.append(_Effect("replaced_by", text, count > FEW_PERCENT * len(frame)))
    for field, text, is_large in effects:
        if field in present and name_key(table.header_of(field)) not in _DOCUMENTED:
            log.readings.judge(table, table.positions[field], text, is_large=is_large)


def _time_effects(numbers: _Numbers) -> Iterator[_Effect]:
    for field in (*EXTRA_TIMES, "lead_time_sd"):
        if (days := _positive(numbers(field))).size:
            what = (
                "adds {} to the lead time"
                if field in EXTRA_TIMES
                else "lets the lead time vary by {}"
            )
            text = f"{what.format(f'{days.mean():.3g} days')} on average in {_rows(days)}"
            yield _Effect(field, text, days.sum() > LARGE_CHANGE * np.nansum(numbers("lead_time")))


def _stock_effects(numbers: _Numbers, settings: Settings) -> Iterator[_Effect]:
    given, usual = numbers("target"), settings.fill_rate_target
    if (targets := given[~np.isnan(given)]).size:
        moved = np.abs(targets - usual) > LARGE_CHANGE * (1 - usual)
        low, high = f"{targets.min():.1%}", f"{targets.max():.1%}"
        which = f"a target of {low}" if low == high else f"targets from {low} to {high}"
        text = f"sets {which} in {_rows(targets)}"
        yield _Effect("target", text, bool(moved.sum() > FEW_PERCENT * len(given)))
    if (floors := _positive(numbers("min_stock"))).size:
        value = np.nansum(numbers("min_stock") * numbers("price"))
        text = f"holds at least {floors.sum():,.0f} units in {_rows(floors)}, whatever the demand"
        yield _Effect("min_stock", text + f" (a value of {value:,.0f})" * bool(value), True)
    least = numbers("current_min")[~np.isnan(numbers("current_min"))]
    if least.size and np.isnan(numbers("current_max")).all():  # alone, it may be a minimum order
        yield _Effect("current_min", f"gives today's Min in {_rows(least)}", False)


def _lot_effects(numbers: _Numbers) -> Iterator[_Effect]:
    """Each column is compared with the order quantity that the ones before it give."""
    most, typed, minimum, multiple = map(numbers, _LOTS)
    point = _or(numbers("current_min") - 1, numbers("current_reorder_point"))
    from_max = np.fmax(most - point, 1)
    given = _or(typed, from_max)
    least, multiple = np.fmax(given, minimum), np.fmax(multiple, 1)
    befores = np.where(np.isnan(typed), 1, from_max), from_max, given, least
    afters = from_max, given, least, np.ceil(least / multiple) * multiple
    for field, before, after in zip(_LOTS, befores, afters, strict=True):
        if (moved := before != after).any():
            text = (
                f"takes the order quantity from {before[moved].mean():,.0f} to "
                f"{after[moved].mean():,.0f} on average in {_rows(after[moved])}"
            )
            yield _Effect(field, text, np.abs(after - before).sum() > LARGE_CHANGE * before.sum())


def _or(values: NDArray[np.float64], others: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.where(np.isnan(values), others, values)


def _positive(values: NDArray[np.float64]) -> NDArray[np.float64]:
    return values[values > 0]


def _rows(values: NDArray[np.float64]) -> str:
    return counted(len(values), "row")
