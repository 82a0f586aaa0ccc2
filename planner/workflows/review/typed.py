"""Takes in what was typed on the Review sheet, by item and location, wherever the rows stand."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from planner.inputs.values.codes import CodeBook, cell_text
from planner.problems import Problem
from planner.workflows.review.decisions import shown, whole_number
from planner.workflows.review.saved import SavedReview, Typed
from planner.workflows.review.state import Decision, Key, Place, State


class TakenIn(NamedTuple):
    """The stored state with the sheet's decisions, and each row's number on the sheet."""

    state: State
    rows: dict[Key, int]
    problems: list[Problem]


def take_in(stored: SavedReview) -> TakenIn:
    """A cleared cell withdraws its decision; a deleted row does not."""
    state, places = stored.state, stored.state.by_key()
    items = CodeBook(state.items)
    locations = CodeBook(location for _, location in places)
    found: dict[Key, Typed] = {}
    problems = list(stored.problems)
    for row in stored.typed:
        key = _key(row, places, items, locations)
        found[key] = _merged(found[key], row) if key in found else row

    decisions = dict(state.decisions)
    for key, row in found.items():
        old, place = decisions.get(key), places.get(key)
        if not (row.text or row.comment or row.notes):
            decisions.pop(key, None)
            continue
        decisions[key] = _decision(row, old, place, state.period)
        if state.items and not old and not (place and place.listed):
            message = (
                f"{key[0] or 'A blank item'} at {key[1] or 'no location'} is not a row of the "
                "review, so what was typed there is not used; the next review moves it to the "
                "history. To set a reorder point that the review does not list, enter it as a "
                "Fixed reorder point"
            )
            sheet = stored.layout.sheet if stored.layout else ""
            problems.append(Problem("warning", message, sheet, item=key[0]))
    rows = {key: row.row for key, row in found.items()}
    return TakenIn(replace(state, decisions=decisions), rows, problems)


def _key(row: Typed, places: Mapping[Key, Place], items: CodeBook, locations: CodeBook) -> Key:
    """Excel saves the code 007 in a CSV file as 7, so the one listed row that fits is taken."""
    if (row.item, row.location) in places:
        return row.item, row.location
    fitting = [
        (item, location)
        for item in _matches(items, row.item)
        for location in _matches(locations, row.location)
        if (item, location) in places and places[item, location].listed
    ]
    return fitting[0] if len(fitting) == 1 else (cell_text(row.item), cell_text(row.location))


def _matches(codes: CodeBook, cell: str | None) -> list[str]:
    try:
        return codes.matches(cell) or codes.matches(float(cell or ""))
    except ValueError:
        return []


def _merged(first: Typed, second: Typed) -> Typed:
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


def _decision(row: Typed, old: Decision | None, place: Place | None, period: str) -> Decision:
    """A new decision is for the values that its row showed, whatever the state says of them."""
    current, proposed = whole_number(row.current), whole_number(row.proposed)
    if old and place and place.listed:
        is_same = row.text == shown(old, place, period) and proposed == place.proposed
    else:
        is_same = bool(old and row.text in (old.text, f"{old.text}?"))
    if old and is_same:
        in_history = old.in_history and (old.comment, old.notes) == (row.comment, row.notes)
        return old._replace(comment=row.comment, notes=row.notes, in_history=in_history)
    quantity, reason = (place.facts.quantity, place.reason) if place else (None, row.reason)
    return Decision(
        row.text, row.comment, current, proposed, quantity, reason, period, notes=row.notes
    )
