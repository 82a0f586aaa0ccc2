"""Pairs whose demand has clearly risen or stopped."""

from datetime import date, timedelta

import numpy as np
from scipy.special import bdtrc

from planner.inputs.pooled.past import Floats, Mask, Past, firsts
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
        notes[pair] = (
            f"{RISEN}: {recent[pair]:,.0f} orders in the last {days} days, "
            f"against {usual:,.1f} at the earlier rate."
        )
    heads = firsts(past.pair)
    first, last = past.day[heads], past.day[np.roll(heads, -1)]
    silence = past.days - 1 - last
    chance = (1 - silence / (past.days - first)) ** (past.counts - 1)
    for pair in ((chance < CHANCE) & (silence >= days / 2)).nonzero()[0].tolist():
        notes[pair] = (
            f"{STOPPED}: no order since {start + timedelta(int(last[pair]))}, "
            f"after {lines.counts[pair]:,} until then."
        )
    return notes


def recent_days(past: Past) -> int:
    return int(min(RECENT * past.days, DAYS_A_YEAR))


def risen(past: Past) -> tuple[Mask, Floats]:
    """Whether each pair's demand has risen, and its recent orders a day."""
    days = recent_days(past)
    share, count = days / past.days, past.counts
    recent = past.pair_sum(past.day >= past.days - days).astype(np.int64)
    higher = (recent > 0) & (recent * (1 - share) >= RISE * (count - recent) * share)
    higher[higher] = bdtrc(recent[higher] - 1, count[higher], share) < CHANCE
    return higher, recent / max(days, 1)
