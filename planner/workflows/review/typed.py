"""Takes in what was typed on the Review sheet, by item and location, wherever the rows stand."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from planner.inputs.values.codes import CodeBook, cell_text
from planner.problems import Problem
from planner.workflows.review.decisions import shown, whole_number
from planner.workflows.review.direct_rows import with_direct_rows_at_dc
from planner.workflows.review.saved import SavedReview, TypedRow
from planner.workflows.review.state import Decision, Key, ReviewRow, ReviewState


class TakenIn(NamedTuple):
    """The stored state with the sheet's decisions, and each row's number on the sheet."""

    state: ReviewState
    row_numbers: dict[Key, int]
    problems: list[Problem]


def take_in(saved: SavedReview) -> TakenIn:
    """Read the decisions off the sheet. Clearing a cell withdraws one; deleting a row does not."""
    state, rows = saved.state, saved.state.by_key()
    items = CodeBook(state.items)
    locations = CodeBook(location for _, location in rows)
    found: dict[Key, TypedRow] = {}
    problems = list(saved.problems)
    for typed in saved.typed:
        key = _key(typed, rows, items, locations)
        found[key] = _merged(found[key], typed) if key in found else typed

    decisions = dict(state.decisions)
    for key, typed in found.items():
        old, row = decisions.get(key), rows.get(key)
        if not (typed.text or typed.comment or typed.notes):
            decisions.pop(key, None)
            continue
        decisions[key] = _decision(typed, old, row, state.period)
        if state.items and not old and not (row and row.listed):
            message = (
                f"Item {key[0] or '(blank)'} at {key[1] or 'no location'} is not a row of the "
                "review, so what was typed there is not used; the next review moves it to the "
                "history. To set a reorder point that the review does not list, enter it as a "
                "Fixed reorder point"
            )
            sheet = saved.layout.sheet if saved.layout else ""
            problems.append(Problem("warning", message, sheet, item=key[0]))
    row_numbers = {key: typed.number for key, typed in found.items()}
    state = with_direct_rows_at_dc(replace(state, decisions=decisions))
    return TakenIn(state, row_numbers, problems)


def _key(
    typed: TypedRow, rows: Mapping[Key, ReviewRow], items: CodeBook, locations: CodeBook
) -> Key:
    """Excel saves the code 007 in a CSV file as 7, so the one listed row that fits is taken."""
    if (typed.item, typed.location) in rows:
        return typed.item, typed.location
    fitting = [
        (item, location)
        for item in _matches(items, typed.item)
        for location in _matches(locations, typed.location)
        if (item, location) in rows and rows[item, location].listed
    ]
    return fitting[0] if len(fitting) == 1 else (cell_text(typed.item), cell_text(typed.location))


def _matches(codes: CodeBook, cell: str | None) -> list[str]:
    try:
        return codes.matches(cell) or codes.matches(float(cell or ""))
    except ValueError:
        return []


def _merged(first: TypedRow, second: TypedRow) -> TypedRow:
    """One row of two with the same key. Two different decisions make one that is not understood."""

    def both(one: str, other: str) -> str:
        return " / ".join(dict.fromkeys(filter(None, (one, other))))

    notes = dict(first.notes)
    notes |= {header: both(notes.get(header, ""), note) for header, note in second.notes}
    return (first if first.text else second)._replace(
        text=both(first.text, second.text),
        comment=both(first.comment, second.comment),
        notes=tuple(notes.items()),
    )


def _decision(
    typed: TypedRow, old: Decision | None, row: ReviewRow | None, period: str
) -> Decision:
    """A new decision is for the values that its row showed, whatever the state says of them."""
    current, proposed = whole_number(typed.current), whole_number(typed.proposed)
    if old and row and row.listed:
        is_same = typed.text == shown(old, row, period) and proposed == row.proposed
    else:
        is_same = bool(old and typed.text in (old.text, f"{old.text}?"))
    if old and is_same:
        in_history = old.in_history and (old.comment, old.notes) == (typed.comment, typed.notes)
        return old._replace(comment=typed.comment, notes=typed.notes, in_history=in_history)
    quantity, reason = (row.inputs.quantity, row.reason) if row else (None, typed.reason)
    return Decision(
        typed.text, typed.comment, current, proposed, quantity, reason, period, notes=typed.notes
    )
