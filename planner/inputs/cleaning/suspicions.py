"""Histories that can be read, but look wrong. Nothing is changed: the planner decides."""

from datetime import date

import numpy as np
import pandas as pd

from planner.inputs.cleaning.lines import Lines
from planner.inputs.log import Log
from planner.inputs.names import counted
from planner.inputs.raw import Indices, Mask
from planner.settings import Settings

GIANT = 10
"""How many times the next largest order of its item an order must be to get a warning."""
_LEAST_GIANT, _LEAST_OTHERS = 20, 4
_LEAST_COPIED = 10
_CHANCE = 1e-4


def warn_of_giants(orders: Lines, log: Log) -> None:
    """With few other orders to compare with, it takes ten times more to stand out."""
    item, codes = pd.factorize(orders.frame["item"])
    quantity = orders.frame["quantity"].to_numpy()
    largest, second = np.zeros((2, len(codes)), np.int64)
    np.maximum.at(largest, item, quantity)
    tops = np.flatnonzero(quantity == largest[item])
    tops = tops[np.unique(item[tops], return_index=True)[1]]
    rest = quantity.copy()
    rest[tops] = 0
    np.maximum.at(second, item, rest)
    others = np.bincount(item, minlength=len(codes)) - 1
    factor = np.where(others >= _LEAST_OTHERS, GIANT, GIANT**2)
    giants = np.flatnonzero((others > 0) & (largest >= np.maximum(factor * second, _LEAST_GIANT)))
    for at in sorted(giants.tolist(), key=lambda at: second[at] / largest[at]):
        log.warn(
            f"an order for {largest[at]:,} of {codes[at]} dwarfs its "
            f"{counted(others[at], 'other order')}, of at most {second[at]:,}; the plan stocks "
            "for it, so remove it if it was a mistake or will not recur",
            *orders.place(int(tops[at])),
            codes[at],
            kind="giant order",
        )


def warn_of_dates(lines: Lines, settings: Settings, log: Log) -> None:
    future = (lines.frame["date"] > pd.Timestamp(date.today()) + pd.Timedelta(days=1)).to_numpy()
    if future.any() and not settings.history_end:
        log.warn(
            f"the history ends in the future, with {counted(int(future.sum()), 'line')} after "
            "today; correct their dates, or set History end",
            *lines.first(future),
        )


def warn_of_copies(lines: Lines, log: Log) -> None:
    """Finds a block that was pasted again, whether or not the sheet was sorted afterwards."""
    key = np.zeros(len(lines.frame), np.int64)
    for name in ("date", "item", "depot", "quantity"):
        index, values = pd.factorize(lines.frame[name])
        key = key * len(values) + index
        if name in ("depot", "quantity"):
            key = pd.factorize(key)[0]
    is_first = np.diff(np.maximum.accumulate(key), prepend=-1) > 0
    if is_first.all():
        return
    copies = _doubled_days(lines.frame["date"].to_numpy(), key, is_first)
    if not copies.any():
        copies = _repeated_block(key, is_first)
    if copies.any():
        days = lines.frame["date"][copies]
        log.warn(
            f"the history seems pasted twice: {counted(int(copies.sum()), 'line')} from "
            f"{days.min().date()} to {days.max().date()} repeat earlier ones, and count as "
            "further orders; remove them if they are copies",
            *lines.first(copies),
        )


def _doubled_days(dates: np.ndarray, key: Indices, is_first: Mask) -> Mask:
    """The repeats in a run of days on which every line occurs an even number of times."""
    counts = np.bincount(key)
    if len(counts) > 2 and np.gcd.reduce(counts) > 1:
        return ~is_first
    day, _ = pd.factorize(dates[is_first], sort=True)
    even = counts % 2 == 0
    distinct = np.bincount(day)
    start, stop = _longest_run(np.bincount(day, ~even) == 0, distinct)
    inside = int(distinct[start:stop].sum())
    usual = (even.sum() - inside + 1) / (len(counts) - inside + 2)
    is_telling = inside >= _LEAST_COPIED and usual**inside * len(distinct) < _CHANCE
    return ~is_first & ((day >= start) & (day < stop))[key] & is_telling


def _repeated_block(key: Indices, is_first: Mask) -> Mask:
    """A run of repeats that mostly keep the order of the lines they repeat."""
    follows = np.diff(key, prepend=key[0]) == 1
    start, stop = _longest_run(~is_first, follows)
    copies = np.zeros(len(key), bool)
    copies[start:stop] = follows[start:stop].sum() >= max(_LEAST_COPIED, (stop - start) / 2)
    return copies


def _longest_run(flags: Mask, weights: np.ndarray) -> tuple[int, int]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
    totals = np.append(0, np.cumsum(weights))[edges]
    start, stop = edges[np.argmax(totals[:, 1] - totals[:, 0])] if len(edges) else (0, 0)
    return int(start), int(stop)
