"""The days that Demand covers, and the time that one of its lines stands for."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.inputs.cleaning.demand import DemandSheet
from planner.inputs.lines import Lines
from planner.inputs.log import Log
from planner.inputs.names import WHERE_TO_SET, counted
from planner.inputs.values.periods import DAYS, MONTH, WEEK
from planner.settings import Settings

LEAST_GAP = 10
"""Days. Lines beyond a shorter gap are never strays."""
_LEAST_MISSING = 10
_LONGER = 1.5
_MOST_STRAYS, _STRAY_SHARE = 3, 0.005
_NEAR = 30
_MANY_ROWS = 20


def find_span(
    sheets: Sequence[DemandSheet], lines: Lines, settings: Settings, log: Log
) -> tuple[date, date] | None:
    """`Dataset.span`. A few stray dates do not set it: they would lower every item's rate."""
    stated = [day for sheet in sheets for day in sheet.span or ()]
    dated = [sheet for sheet in sheets if not sheet.span]
    days = np.concatenate([sheet.days for sheet in dated] or [np.empty(0, "datetime64[D]")]).astype(
        "datetime64[D]"
    )
    distinct, counts = np.unique(days[~np.isnat(days)], return_counts=True)
    if not len(distinct):
        return (min(stated), max(stated)) if stated else None
    numbers = distinct.astype(np.int64)
    early, late = _strays(-numbers[::-1], counts[::-1]), _strays(numbers, counts)
    if not stated:
        early, late = early * (not settings.history_start), late * (not settings.history_end)
    else:
        early = late = 0
    first, last = distinct[early].item(), distinct[-1 - late].item()
    if early > _MOST_STRAYS and np.diff(numbers[: early + 1]).max() <= _NEAR:
        log.note(
            f"the start is thin, with {counted(int(counts[:early].sum()), 'line')} from "
            f"{distinct[0]} on, so the history starts on {first}; to use them, set History start",
            lines.sheets[0],
        )
    elif early:
        _warn(lines, "start", first, distinct[early - 1].item(), int(counts[:early].sum()), log)
    if late:
        _warn(lines, "end", last, distinct[-late].item(), int(counts[-late:].sum()), log)
    if (last - date.today()).days > 1 and not settings.history_end:
        future = (lines.frame["date"] > pd.Timestamp(date.today())).to_numpy()
        log.warn(
            f"the history ends in the future, on {last}; correct the dates, or set History end",
            *(lines.first(future) if future.any() else lines.sheets[:1]),
        )
    ends = [sheet.last_day(last) for sheet in dated if (sheet.days == np.datetime64(last)).any()]
    return min([first, *stated]), max([*ends, *stated])


def period_days(sheets: Sequence[DemandSheet], lines: Lines, log: Log) -> float:
    """`Dataset.period_days`. Lines are totals if an item has only one at a depot in each period."""
    largest = max(sheets, key=lambda sheet: len(sheet.days))
    if largest.span:
        return largest.period_days
    days = largest.period_days if largest.period_days > 1 else _regular_step(largest.days)
    if days == 1:
        return days
    orders = lines.frame[lines.quantity > 0]
    if orders.duplicated(["date", "item", "depot"]).sum() > 0.02 * len(orders):
        return 1.0
    if largest.period_days == 1:
        if len(orders.drop_duplicates(["item", "depot"])) < _MANY_ROWS:
            return 1.0
        kind = WEEK if days == DAYS[WEEK] else MONTH
        log.note(
            f"there is one date a {kind}, so each line is read as a {kind}'s total", lines.sheets[0]
        )
    return days


def _regular_step(days: NDArray[np.datetime64]) -> float:
    steps = np.diff(np.sort(pd.unique(days[~np.isnat(days)]))) // np.timedelta64(1, "D")
    if len(steps) >= 11 and 28 <= steps.min() <= np.median(steps) <= 31:
        return DAYS[MONTH]
    return (
        DAYS[WEEK] if len(steps) >= 11 and np.median(steps) == 7 and not (steps % 7).any() else 1.0
    )


def _strays(days: NDArray[np.int64], counts: NDArray[np.int64]) -> int:
    """How many of the last distinct days are strays. `counts` are their numbers of lines.

    They are a few lines in a stretch where many more were to be expected, after gaps that are far
    longer than any among the other days.
    """
    beyond = np.cumsum(counts[::-1])[::-1]
    most = max(_MOST_STRAYS, _STRAY_SHARE * counts.sum())
    body = np.flatnonzero((beyond > most) & (np.cumsum(counts) > most))
    if len(body) < 5:
        return 0
    longest = np.diff(days[body]).max()
    for at in range(body[-1], len(days) - 1):
        starts = body[0], max(at - _NEAR, body[0])
        rate = min(counts[start : at + 1].sum() / (days[at] - days[start] + 1) for start in starts)
        gap, length, strays = days[at + 1] - days[at], days[-1] - days[at], len(days) - 1 - at
        is_far = gap > longest and max(gap, length / strays) >= max(LEAST_GAP, _LONGER * longest)
        if is_far and rate * length >= max(_LEAST_MISSING, 5 * beyond[at + 1]):
            return strays
    return 0


def _warn(lines: Lines, side: str, edge: date, stray: date, count: int, log: Log) -> None:
    there = (lines.frame["date"] == pd.Timestamp(stray)).to_numpy()
    log.warn(
        f"left out: {counted(count, 'line')} dated {stray}"
        f"{(' or later' if side == 'end' else ' or earlier') * (count > 1)}, far from all others, "
        f"so that the history {side}s on {edge}. "
        f"Correct the date, or if it is right, set History {side} {WHERE_TO_SET}",
        *(lines.first(there) if there.any() else lines.sheets[:1]),
    )
