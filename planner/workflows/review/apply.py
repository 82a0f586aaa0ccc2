"""Apply and Undo apply: what to write, and the review once it is written."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from planner.inputs.log import Log
from planner.inputs.names import counted
from planner.problems import Problem
from planner.workflows.review.history import Entry
from planner.workflows.review.input_cells import CurrentCells, InputValues, cell_of
from planner.workflows.review.plan import shortfall
from planner.workflows.review.sheets import HISTORY, UNDONE
from planner.workflows.review.state import AppliedValue, Change, Key, ReviewState
from planner.workflows.review.under_way import CurrentValue, ReviewUnderWay


class ToUndo(NamedTuple):
    """The changes that can be taken back, the rows that must wait, and what to tell the user."""

    changes: list[Change]
    waiting: set[Key]
    problems: list[Problem]


def changes_to_apply(review: ReviewUnderWay, cells: CurrentCells) -> list[Change]:
    state, rows, changes = review.state, review.state.by_key(), []
    for key, rule in review.plan.values().items():
        row, earlier = rows[key], state.applied.get(key)
        to_write = cells.for_rule(row, rule)
        changes.append(
            Change(
                *key,
                old=row.current,
                new=rule.reorder_point,
                old_quantity=row.quantity_now,
                new_quantity=to_write.order_quantity,
                decision=state.decisions[key],
                cells=to_write.cells,
                adds_row=to_write.adds_row,
                old_unexported=earlier is not None and not earlier.exported,
            )
        )
    return changes


def before_writing(review: ReviewUnderWay, changes: Sequence[Change]) -> ReviewUnderWay:
    """The review to store before any cell is written.

    If Excel or Python then stops, the next run finds which cells were written and records them.
    An Apply that finishes an interrupted one is undone together with it.
    """
    earlier, keys = review.state.last_apply, {change.key for change in changes}
    was_cut_off = not all(change.done for change in earlier)
    begun = [one for one in earlier if was_cut_off and one.done and one.key not in keys]
    return replace(review, state=replace(review.state, last_apply=(*begun, *changes)))


def after_apply(review: ReviewUnderWay, changes: Sequence[Change]) -> ReviewUnderWay:
    """The review after these changes, with a warning for each item that they leave short."""
    values = {one.key: CurrentValue(one.new, one.new_quantity) for one in changes}
    after = review.with_current(values, closing=True)
    decided = {entry.key[0] for entry in after.entries[len(review.entries) :]}
    log = Log()
    for name in sorted(decided & after.state.items.keys()):
        item = after.state.items[name]
        if short := [
            r for r in item if r.missed and (r.service_now or 0) < (r.service_proposed or 0)
        ]:
            words = shortfall(short, {row.key: row.service_now for row in short}, after.state)
            message = f"item {name} misses a target with the reorder points now in force: {words}"
            log.warn(message, item=name, kind="short")
    return after.with_problems(log.problems)


def changes_to_undo(state: ReviewState, book: InputValues) -> ToUndo:
    """Of the last Apply, the changes whose cells nobody has changed since.

    A cell that holds its old value again counts too: an earlier Undo may have been interrupted.
    """
    rows, log = state.by_key(), Log()
    changes, waiting = [], set()
    for change in (change for change in state.last_apply if change.done):
        name, row = f"item {change.item} at {change.location}", rows.get(change.key)
        if change.item in state.unchecked:
            waiting.add(change.key)
            message = f"{name} was not undone, because the item has an error; correct it and undo"
            log.error(f"{message} again", item=change.item, kind="error")
        elif row and row.current in (change.new, change.old) and _is_untouched(change, book):
            changes.append(change)
        else:
            message = f"{name} was not undone: it has changed since Apply wrote {change.new:,}"
            log.warn(message, item=change.item, kind="changed")
    return ToUndo(changes, waiting, list(log.problems))


def already_exported(state: ReviewState, changes: Sequence[Change]) -> list[Problem]:
    sent = [
        one for one in changes if one.key not in state.applied or state.applied[one.key].exported
    ]
    message = (
        f"Undo apply put back {counted(len(sent), 'value')} that had been exported. If the ERP has "
        f"loaded that file, correct them there too; the history has them as '{UNDONE}'"
    )
    return [Problem("warning", message, HISTORY)] if sent else []


def after_undo(
    review: ReviewUnderWay, changes: Sequence[Change], waiting: Collection[Key]
) -> ReviewUnderWay:
    """The review after `changes` were taken back, with their decisions as they were before.

    The changes that are `waiting` could not be reached, and a later Undo tries them again.
    """
    state = review.state
    decisions, applied = dict(state.decisions), dict(state.applied)
    for change in changes:
        since = decisions.pop(change.key, None)
        if since and not since.settled and since.text:  # typed after Apply, so it stays
            decisions[change.key] = since
        else:
            comment = since.comment if since and since.comment else change.decision.comment
            decisions[change.key] = change.decision._replace(comment=comment)
        applied.pop(change.key, None)
        if change.old_unexported and change.old is not None:  # the ERP has yet to get that one
            applied[change.key] = AppliedValue(change.old, change.old_quantity)
    entries = [Entry(one.key, UNDONE, one.new, one.old, one.decision) for one in changes]
    left = tuple(change for change in state.last_apply if change.key in waiting)
    review = replace(
        review,
        state=replace(state, decisions=decisions, applied=applied, last_apply=left),
        entries=(*review.entries, *entries),
    )
    return review.with_current(
        {one.key: CurrentValue(one.old, one.old_quantity) for one in changes}
    )


def _is_untouched(change: Change, book: InputValues) -> bool:
    return all(book.value_at(cell_of(change.item, c)) in (c.new, c.old) for c in change.cells)
