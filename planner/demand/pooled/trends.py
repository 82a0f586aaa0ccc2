"""Pairs whose demand has clearly risen or stopped."""

from datetime import date, timedelta

import numpy as np
from scipy.special import bdtrc

from planner.demand.pooled.past import Ints, Mask, Past, firsts
from planner.network import DAYS_A_YEAR

CHANCE = 0.001
"""Steady demand is flagged this rarely, for each of the two flags."""
RECENT = 0.25
"""The last part of the history that counts as recent, if that is no more than a year."""
RISE = 2.0
RISEN, STOPPED = "Demand has risen", "Demand has stopped"


def trend_notes(lines: Past, start: date) -> dict[int, str]:
    """A sentence for each such pair. A burst of lines on one day is no more evidence than one."""
    past, days = lines.with_bursts_joined(), recent_days(lines)
    notes = {}
    recent = lines.pair_sum(lines.day >= lines.days - days)
    for pair in risen(past)[0].nonzero()[0].tolist():
        usual = (lines.counts[pair] - recent[pair]) * days / (lines.days - days)
        before = f"against {usual:,.1f} at the earlier rate" if usual else "and none before"
        notes[pair] = f"{RISEN}: {recent[pair]:,.0f} orders in the last {days} days, {before}."
    for group, where in ((past.item, " at any depot"), (np.arange(len(past.item)), "")):
        stopped, last = _stopped(past, group[past.pair])
        counts = np.bincount(group, lines.counts)
        for pair in stopped[group].nonzero()[0].tolist():
            notes[pair] = (
                f"{STOPPED}: no order{where} since {start + timedelta(int(last[group[pair]]))}, "
                f"after {counts[group[pair]]:,.0f} until then."
            )
    return notes


def _stopped(past: Past, group: Ints) -> tuple[Mask, Ints]:
    """Whether each group of orders ended too early for chance, and the day of its last."""
    heads = firsts(group).nonzero()[0]
    first, last = np.minimum.reduceat(past.day, heads), np.maximum.reduceat(past.day, heads)
    silence = past.days - 1 - last
    chance = (1 - silence / (past.days - first)) ** (np.bincount(group) - 1)
    return (chance < CHANCE) & (silence >= recent_days(past) / 2), last


def recent_days(past: Past) -> int:
    return int(min(RECENT * past.days, DAYS_A_YEAR))


def risen(past: Past) -> tuple[Mask, Ints]:
    """Whether each pair's demand has risen, and its number of recent orders."""
    days = recent_days(past)
    share, count = days / past.days, past.counts
    recent = past.pair_sum(past.day >= past.days - days).astype(np.int64)
    higher = (recent > 0) & (recent * (1 - share) >= RISE * (count - recent) * share)
    higher[higher] = bdtrc(recent[higher] - 1, count[higher], share) < CHANCE
    return higher, recent
