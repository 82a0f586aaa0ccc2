"""Chooses how demand is estimated from the history, and flags what has risen or stopped."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from planner.demand.history import Estimate, History, observed
from planner.demand.pooled.demand import pooled_demand
from planner.demand.pooled.past import Floats, Ints, Past
from planner.demand.pooled.trends import RISEN, STOPPED, trend_notes
from planner.inputs.names import counted, listing
from planner.problems import Problem
from planner.settings import Settings

_JOINED = "Lines come in bursts, so those of one day are planned as one order."
_ADVICE = {
    RISEN: "check that their reorder points allow for it",
    STOPPED: "if it will not return, give them a Target of 0 on Stocking",
}


def estimate(
    history: History, wanted: NDArray[np.intp], targets: Floats, settings: Settings
) -> Estimate:
    """The demand of the pairs at the rising positions `wanted` in `history.pairs`."""
    if not history.pairs["past_orders"].to_numpy()[wanted].any():
        return observed(history, wanted)
    past, places = Past.of(history)
    places = places[wanted]
    if settings.model == "exact" and settings.demand_estimate == "pooled":
        result = _pooled(past, places, targets)
    else:
        result = observed(history, wanted)
    flagged = trend_notes(past, history.start)
    notes = list(result.notes) or [""] * len(wanted)
    for at in np.flatnonzero(np.isin(places, list(flagged))).tolist():
        notes[at] = f"{flagged[places[at]]} {notes[at]}".rstrip()
    return replace(result, notes=notes, problems=_trend_problems(history, wanted, notes))


def _pooled(past: Past, places: Ints, targets: Floats) -> Estimate:
    known = places >= 0
    expected, planned, support, joined = pooled_demand(past, places[known], targets[known])
    pair, size, weight = support
    sizes, weights = tuple(size.tolist()), tuple(weight.tolist())
    bounds = pair.searchsorted([places, places + 1]).T.tolist()
    return Estimate(
        planned[places] * known,
        [sizes[first:last] or (1,) for first, last in bounds],
        [weights[first:last] or (1,) for first, last in bounds],
        [_JOINED if flag else "" for flag in (joined[places] & known).tolist()],
        expected_per_day=expected[places] * known,
    )


def _trend_problems(history: History, wanted: NDArray[np.intp], notes: list[str]) -> list[Problem]:
    problems = []
    for flag, advice in _ADVICE.items():
        pairs = history.pairs.iloc[wanted[[note.startswith(flag) for note in notes]]]
        names = sorted((pairs["item"] + " at " + pairs["depot"]).tolist())
        if names:
            message = (
                f"{flag.lower()} at {counted(len(names), 'item-depot pair')} "
                f"({listing(names, 5)}), as their Note says; {advice}"
            )
            item = pairs["item"].iat[0] if pairs["item"].nunique() == 1 else ""
            problems.append(Problem("note", message, "Demand", item=item))
    return problems
