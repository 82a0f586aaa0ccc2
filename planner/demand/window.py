"""The days that count as history, and the orders and pairs within them."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from planner.demand.gaps import counted_days
from planner.demand.history import History
from planner.inputs.dataset import Dataset
from planner.inputs.log import Log
from planner.inputs.names import counted
from planner.inputs.orders import net_orders, within

SHORT_HISTORY = 330
"""Days. The first and last order of a year's export are seldom a full year apart."""
_LONG_SILENCE = 60
_MISSED_DAYS = 20


def read_history(data: Dataset, log: Log) -> History:
    """The pairs are in the order of Items, then of Depots. `stocking` is their row there, or -1."""
    start, end = _window(data, log)
    orders = net_orders(data.demand, start, end)
    items, depots = pd.Index(data.items["item"]), pd.Index(data.depots["depot"])
    ordered, stocked = (
        _positions(items, table["item"]) * len(depots) + _positions(depots, table["depot"])
        for table in (orders, data.stocking)
    )
    pair, keys = pd.factorize(np.concatenate([ordered, stocked]), sort=True)
    stocking = np.full(len(keys), -1)
    stocking[pair[len(orders) :]] = np.arange(len(stocked))
    pairs = pd.DataFrame(
        {
            "item": items.take(keys // len(depots)),
            "depot": depots.take(keys % len(depots)),
            "past_orders": np.bincount(pair[: len(orders)], minlength=len(keys)),
            "stocking": stocking,
        }
    )
    orders = orders.assign(pair=pair[: len(orders)])
    history = History(
        data.items, pairs, orders, start, end, counted_days(data.gaps, pairs, start, end)
    )
    _report_lines(data, history, log)
    return history


def _positions(names: pd.Index, codes: pd.Series) -> np.ndarray:
    numbers, distinct = pd.factorize(np.asarray(codes.array, object))
    return names.get_indexer(distinct)[numbers]


def _window(data: Dataset, log: Log) -> tuple[date, date]:
    start, end = data.settings.history_start, data.settings.history_end
    if data.span is None:
        end = end or max(date.today(), start or date.min)
        return start or end - timedelta(364), end
    first, last = data.span
    start, end = start or first, end or last
    if start > min(end, last) or end < first:
        log.fatal(
            f"Demand runs from {first} to {last}, and none of it is between History start and "
            "History end; correct or clear those settings",
            "Settings",
        )
        log.stop_if_fatal()
    return start, end


def _report_lines(data: Dataset, history: History, log: Log) -> None:
    start, end = history.start, history.end
    if data.span is None:
        return
    sheet = data.sheet_name("Demand")
    if outside := int((~within(data.demand, start, end)).sum()):
        lines = counted(outside, "line")
        log.note(f"left out: {lines} outside the history, {start} to {end}", sheet)
    if (days := (end - start).days + 1) < SHORT_HISTORY:
        log.warn(
            f"the history is only {counted(days, 'day')} long ({start} to {end}), which is too "
            "short to plan slow movers on; give a year or more, or set History start and "
            "History end if the export covers more",
            sheet,
        )
    _report_silence(history, sheet, log)


def _report_silence(history: History, sheet: str, log: Log) -> None:
    """Warns of a stretch without any order that is too long to be chance, and is not left out."""
    orders, start, end = history.orders, history.start, history.end
    days = pd.unique(orders["date"].to_numpy()).astype("datetime64[D]")
    edges = np.concatenate([[np.datetime64(start) - 1], np.sort(days), [np.datetime64(end) + 1]])
    at_pairs = history.counted_days.take(np.flatnonzero(history.pairs["past_orders"]))
    anywhere = np.diff(at_pairs.totals[np.unique(at_pairs.pattern)]).any(axis=0)
    totals = np.append(0, anywhere.cumsum())
    numbers = (edges - np.datetime64(start)).astype(int)
    silent = totals[numbers[1:]] - totals[numbers[:-1] + 1]
    at = int(silent.argmax())
    rest = totals[-1] - silent[at]
    if silent[at] > _LONG_SILENCE and len(days) * min(silent[at] / max(rest, 1), 1) > _MISSED_DAYS:
        log.warn(
            f"there is no order at all from {edges[at] + 1} to {edges[at + 1] - 1}, and these "
            f"{silent[at]:,} days lower every rate; look for a mistyped date or a missing export, "
            "or set History start and History end, or leave the period out on Exclusions",
            sheet,
        )
