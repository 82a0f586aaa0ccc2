"""Pairs whose demand has clearly risen or stopped, and what the planner is told of them."""

from datetime import timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from planner.demand.past import Floats, Ints, Mask, Past, firsts
from planner.inputs.names import counted, listing
from planner.network import DAYS_A_YEAR
from planner.problems import Problem

CHANCE = 0.001
"""Steady demand is flagged this rarely, for each of the two flags."""
RECENT = 0.25
"""The last part of the history that counts as recent, if that is no more than a year."""
RISE = 2.0


class Changes(NamedTuple):
    """For each pair: the two flags, a sentence or "", and its recent orders and days."""

    risen: Mask
    stopped: Mask
    notes: list[str]
    recent_orders: Floats
    recent_days: Floats


def changes(lines: Past, past: Past, seasonal: Mask) -> Changes:
    """`past` is `lines` with bursts joined, since a burst is no more evidence than one line.

    The items that are `seasonal` get no flag: their demand rises and stops every year.
    """
    length = int(min(RECENT * past.days, DAYS_A_YEAR))
    since, all_days = past.days - length, past.counted_days.in_all
    days = (all_days - past.counted_days.before(since)).astype(float)
    share, count, recent = days / all_days.clip(1), past.counts, past.pair_sum(past.day >= since)
    risen = (recent > 0) & (recent * (1 - share) >= RISE * (count - recent) * share)
    risen &= ~seasonal[past.item]
    risen[risen] = bdtrc(recent[risen] - 1, count[risen], share[risen]) < CHANCE

    notes, recent_lines = [""] * len(count), lines.pair_sum(lines.day >= since)
    for pair in risen.nonzero()[0].tolist():
        usual = (lines.counts[pair] - recent_lines[pair]) * share[pair] / (1 - share[pair])
        before = f"against {usual:,.1f} at the earlier rate" if usual else "and none before"
        notes[pair] = (
            f"Demand has risen: {recent_lines[pair]:,.0f} orders in the last {length} days, "
            f"{before}."
        )
    stopped = np.zeros(len(count), bool)
    whole_items = firsts(past.item).cumsum() - 1
    for group, where in ((whole_items, " at any depot"), (np.arange(len(count)), "")):
        ended, last = _ended(past, group, length / 2)
        ended &= ~seasonal[past.item]
        stopped |= ended
        orders = np.bincount(group, lines.counts)[group]
        for pair in ended.nonzero()[0].tolist():
            notes[pair] = (
                f"Demand has stopped: no order{where} since "
                f"{past.start + timedelta(int(last[pair]))}, after {orders[pair]:,.0f} until then."
            )
    return Changes(risen & ~stopped, stopped, notes, recent, days)


def _ended(past: Past, group: Ints, least_silence: float) -> tuple[Mask, Ints]:
    """For each pair, whether its group's orders ended too early for chance, and on which day."""
    heads = firsts(group[past.pair]).nonzero()[0]
    first, last = (f.reduceat(past.day, heads)[group] for f in (np.minimum, np.maximum))
    days = past.counted_days
    silence, span = days.in_all - days.before(last + 1), days.in_all - days.before(first)
    chance = (1 - silence / span.clip(1)) ** (np.bincount(group, past.counts)[group] - 1)
    return (chance < CHANCE) & (silence >= least_silence), last


def change_problems(pairs: pd.DataFrame, risen: Mask, stopped: Mask) -> list[Problem]:
    """A note for each of the two flags that some of `pairs` have."""
    problems = []
    for flagged, change, advice in (
        (pairs[risen], "risen", "check that the reorder points allow for it"),
        (pairs[stopped], "stopped", "if it will not return, enter a Target of 0 on Stocking"),
    ):
        if len(flagged):
            names = sorted(("item " + flagged["item"] + " at " + flagged["depot"]).tolist())
            items = flagged["item"].nunique()
            message = (
                f"demand has {change} for {counted(items, 'item')} ({listing(names, 5)}), "
                f"as the Note says; {advice}"
            )
            item = flagged["item"].iat[0] if items == 1 else ""
            problems.append(Problem("note", message, "Demand", item=item))
    return problems
