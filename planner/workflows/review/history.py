"""The history, and when a decision enters it. Rows are only ever added."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import NamedTuple

import pandas as pd

from planner.inputs.values.codes import cell_text
from planner.workflows.review.decisions import accepts, as_loaded, choice, is_stale, wanted
from planner.workflows.review.sheets import APPLIED, HISTORY, IN_FORCE, KEPT, SET_ASIDE, headers
from planner.workflows.review.state import Applied, Decision, Key, Place, State

_COMPARED = ("Date", "Action", "Old", "New", "Proposed", "Decision", "Comment")


class Entry(NamedTuple):
    """A row to add to the history."""

    key: Key
    action: str
    old: int | None
    new: int | None
    decision: Decision

    def cells(self) -> tuple[object, ...]:
        decision = self.decision
        notes = (f"{header}: {note}" for header, note in decision.notes)
        comment = "; ".join(filter(None, (decision.comment, *notes)))
        numbers = self.old, self.new, decision.proposed
        return *self.key, self.action, *numbers, decision.text, decision.reason, comment


def extended(history: pd.DataFrame, entries: Sequence[Entry]) -> pd.DataFrame:
    """A run that was cut off may have added a row already; that one is not added twice."""
    names = headers(HISTORY)
    history = history.reindex(columns=list(dict.fromkeys([*names, *history])))
    today = datetime.combine(date.today(), datetime.min.time())
    new = pd.DataFrame([(today, *entry.cells()) for entry in entries], columns=names, dtype=object)
    if len(new) and len(history):
        last = set(_compared(history.drop_duplicates(["Item", "Location"], keep="last")))
        new = new[[row not in last for row in _compared(new)]]
    return pd.concat([history.astype(object), new], ignore_index=True)


def _compared(rows: pd.DataFrame) -> list[tuple[str, ...]]:
    cells = rows[["Item", "Location", *_COMPARED]].astype(object)
    cells = cells.where(cells.notna(), None)
    return list(zip(*(map(cell_text, cells[name].tolist()) for name in cells), strict=True))


def settle(
    old: State, new: State, reviewed: Collection[str], closing: bool = False
) -> tuple[State, list[Entry]]:
    """Carry the decisions of `old` into `new`, and record those of `reviewed` items that are over.

    A value is over once the input holds it. A keep changes nothing that could be seen, so it is
    recorded when the review closes: at Apply, when other decisions have come into force, or when
    the history has moved on.
    """
    before, places = old.by_key(), new.by_key()
    written = {change.key: change for change in old.last_apply}
    arrived = {
        key
        for key, decision in old.decisions.items()
        if key[0] in reviewed and key in places and _has_arrived(decision, places[key], new)
    }
    closing = closing or bool(arrived) or old.period != new.period
    decisions, applied, entries = {}, dict(old.applied), []
    for key, decision in old.decisions.items():
        if key[0] not in reviewed:
            decisions[key] = decision
            continue
        place = places.get(key)
        if place and key in arrived:
            by_apply = key in written and written[key].new == place.current
            action = APPLIED if by_apply else IN_FORCE
            entries.append(Entry(key, action, decision.current, place.current, decision))
            if by_apply:
                applied[key] = Applied(written[key].new)
                written[key] = written[key]._replace(done=True)
            if accepts(decision):
                continue
            decision = decision._replace(current=place.current, settled=True, in_history=True)
        elif closing and _is_open_keep(decision, before.get(key), old.period):
            entries.append(Entry(key, KEPT, decision.current, decision.current, decision))
            decision = decision._replace(settled=True, in_history=True)

        if place and place.listed:
            decisions[key] = _shown_again(decision, new.period)
            continue
        if not decision.in_history:
            entries.append(Entry(key, SET_ASIDE, decision.current, None, decision))
        if place and (decision.comment or decision.notes or decision.period == new.period):
            decisions[key] = decision._replace(away=True, in_history=True)

    last_apply = tuple(written.get(change.key, change) for change in old.last_apply)
    if old.period != new.period:
        last_apply = tuple(change for change in last_apply if change.done)
    applied = {
        key: one
        for key, one in applied.items()
        if key in places and places[key].current == one.value and one.exported in ("", new.period)
    }
    return replace(new, decisions=decisions, last_apply=last_apply, applied=applied), entries


def _has_arrived(decision: Decision, place: Place, state: State) -> bool:
    value = wanted(decision)
    if value is None or decision.settled or place.current == decision.current:
        return False
    return place.current in (value, as_loaded(value, state.settings))


def _is_open_keep(decision: Decision, place: Place | None, period: str) -> bool:
    if decision.settled or place is None or not place.listed:
        return False
    return choice(decision, place, period).keeps


def _shown_again(decision: Decision, period: str) -> Decision:
    """A stale one stays so, and is flagged for it."""
    return decision if is_stale(decision, period) else decision._replace(away=False, period=period)
