"""The history, and when a decision enters it. Rows are only ever added."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import NamedTuple

import pandas as pd

from planner.inputs.values.codes import cell_text
from planner.workflows.review.decisions import (
    accepts,
    as_loaded,
    choice,
    is_stale,
    wanted,
    wanted_quantity,
)
from planner.workflows.review.sheets import APPLIED, HISTORY, IN_FORCE, KEPT, SET_ASIDE, headers
from planner.workflows.review.state import AppliedValue, Decision, Key, ReviewRow, ReviewState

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


class Settled(NamedTuple):
    """The state after a review, and the rows that this adds to the history."""

    state: ReviewState
    entries: list[Entry]


def extended(history: pd.DataFrame, entries: Sequence[Entry]) -> pd.DataFrame:
    """The history with these rows. One that an interrupted run has added is not added twice."""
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
    old: ReviewState, new: ReviewState, reviewed: Collection[str], closing: bool = False
) -> Settled:
    """Carry the decisions of `old` into `new`, and record the finished ones of `reviewed` items.

    A decided value is recorded once it is found in the input. A keep leaves no trace in the input,
    so it is recorded when the review closes: at Apply (`closing`), when other decisions have come
    into force, or when newer demand is reviewed.
    """
    before, rows = old.by_key(), new.by_key()
    written = {change.key: change for change in old.last_apply}
    in_input = {
        key
        for key, decision in old.decisions.items()
        if key[0] in reviewed and key in rows and _is_in_input(decision, rows[key], new)
    }
    closing = closing or bool(in_input) or old.period != new.period
    decisions, applied, entries = {}, dict(old.applied), []
    for key, decision in old.decisions.items():
        if key[0] not in reviewed:
            decisions[key] = decision
            continue
        row = rows.get(key)
        if row and key in in_input:
            by_apply = key in written and written[key].new == row.current
            action = APPLIED if by_apply else IN_FORCE
            entries.append(Entry(key, action, decision.current, row.current, decision))
            if by_apply:
                applied[key] = AppliedValue(written[key].new, written[key].new_quantity)
                written[key] = written[key]._replace(done=True)
            if accepts(decision):
                continue
            decision = decision._replace(current=row.current, settled=True, in_history=True)
        elif closing and _is_open_keep(decision, before.get(key), old.period):
            entries.append(Entry(key, KEPT, decision.current, decision.current, decision))
            decision = decision._replace(settled=True, in_history=True)

        if row and row.listed:
            decisions[key] = _shown_again(decision, new.period)
            continue
        if not decision.in_history:
            entries.append(Entry(key, SET_ASIDE, decision.current, None, decision))
        if row and (decision.comment or decision.notes or decision.period == new.period):
            decisions[key] = decision._replace(away=True, in_history=True)

    last_apply = tuple(written.get(change.key, change) for change in old.last_apply)
    if old.period != new.period:
        last_apply = tuple(change for change in last_apply if change.done)
    applied = {
        key: one
        for key, one in applied.items()
        if key in rows
        and rows[key].current == one.reorder_point
        and one.exported in ("", new.period)
    }
    state = replace(new, decisions=decisions, last_apply=last_apply, applied=applied)
    return Settled(state, entries)


def _is_in_input(decision: Decision, row: ReviewRow, state: ReviewState) -> bool:
    value = wanted(decision)
    if value is None or decision.settled:
        return False
    if (quantity := wanted_quantity(decision)) and row.current == value:
        return row.today_quantity == quantity
    if row.current == decision.current:  # then only a new order quantity can have arrived
        return accepts(decision) and value == row.current and row.quantity_now == decision.quantity
    return row.current in (value, as_loaded(value, state.settings))


def _is_open_keep(decision: Decision, row: ReviewRow | None, period: str) -> bool:
    if decision.settled or row is None or not row.listed:
        return False
    return choice(decision, row, period).keeps


def _shown_again(decision: Decision, period: str) -> Decision:
    """The decision of a row that is on Review again, renewed for this `period`.

    A stale one keeps its old period, so that it is flagged.
    """
    return decision if is_stale(decision, period) else decision._replace(away=False, period=period)
