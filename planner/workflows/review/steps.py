"""The monthly steps on an open workbook: Review, Accept all, Apply, Undo apply and Export."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, Protocol

from planner.inputs.dataset import Dataset
from planner.inputs.log import Log
from planner.inputs.names import counted
from planner.parallel import Runner
from planner.problems import PlannerError, Problem
from planner.sheets.sheet import Sheet
from planner.workflows.review import apply as applying
from planner.workflows.review import export as exporting
from planner.workflows.review.fingerprints import fingerprint_after_writing
from planner.workflows.review.input_cells import (
    STOCKING,
    CurrentCells,
    InputCell,
    InputValues,
    cell_of,
)
from planner.workflows.review.plan import accepted
from planner.workflows.review.run import Review
from planner.workflows.review.saved import SavedReview
from planner.workflows.review.sheets import HISTORY
from planner.workflows.review.state import Change
from planner.workflows.review.state_sheet import STATE_SHEET
from planner.workflows.review.stored import OUT_OF_DATE, resumed
from planner.workflows.review.typed import take_in
from planner.workflows.review.under_way import ReviewUnderWay


class OpenWorkbook(InputValues, Protocol):
    """What the steps need of the workbook that holds the input and the review."""

    def write_sheets(self, sheets: Sequence[Sheet]) -> None:
        """Write result sheets, in this order."""

    def require_unchanged(self) -> None:
        """Raise PlannerError if the review, Items or Stocking changed since they were read."""

    def confirm(self, question: str) -> bool:
        """Ask the user a question with the answers yes and no."""

    def formula_at(self, cell: InputCell) -> str | None:
        """The address of a formula that fills this cell, or would fill its new row."""

    def write_cells(self, values: Mapping[InputCell, object]) -> None:
        """Write the values, and add the sheet, columns and rows that they need."""

    def reloaded(self) -> Dataset:
        """The input as it is after `write_cells`."""

    def drop_rows(self, cells: Sequence[InputCell]) -> None:
        """Empty these cells' rows, unless they hold more than an item and a depot."""


class Finished(NamedTuple):
    """What to tell the user after a step."""

    message: str
    headline: tuple[tuple[str, str], ...]


class _Writable(NamedTuple):
    changes: list[Change]
    problems: list[Problem]


def require_review(saved: SavedReview) -> None:
    if not saved.state.items and not saved.typed:
        raise PlannerError("There is no review yet: press Review, and type your decisions.")


def review(book: OpenWorkbook, data: Dataset, saved: SavedReview, runner: Runner) -> Finished:
    done = Review.of(data, saved, runner)
    rows = len(done.plan.choices)
    return _finish(book, done, f"{counted(rows, 'change')} to review." if rows else "No changes.")


def accept_all(book: OpenWorkbook, data: Dataset, saved: SavedReview, runner: Runner) -> Finished:
    """Accepts the rows as they are shown: one that the input has changed since is flagged."""
    require_review(saved)
    taken, limit = take_in(saved), data.settings.accept_all_below
    state, rows, left = accepted(taken.state, limit)
    which = "" if limit is None else f", of items below {limit:,.12g}"
    message = f"{counted(rows, 'row')} accepted{which}."
    if left:
        message += f" Left to you: {counted(left, 'row')} of parts with no demand."
    done = resumed(data, saved, runner, taken._replace(state=state))
    return _finish(book, replace(done, keeps_order=True), message)


def apply(book: OpenWorkbook, data: Dataset, saved: SavedReview, runner: Runner) -> Finished:
    """A decision is applied only if today's input still proposes it: see `resumed`."""
    require_review(saved)
    done = resumed(data, saved, runner)
    wanted = applying.changes_to_apply(done, CurrentCells(data, book))
    changes, problems = _writable(wanted, book, data, undoing=False)
    short = {change.item for change in changes} & done.plan.short.keys()
    question = (
        f"With your decisions, {counted(len(short), 'item')} will miss a target. Apply them anyway?"
    )
    if short and not book.confirm(question):
        return _finish(book, done, "Nothing was applied: see the rows marked 'misses target'.")
    if changes:
        done = applying.before_writing(done, changes)
        book.write_sheets(done.records())
        book.write_cells({cell_of(one.item, c): c.new for one in changes for c in one.cells})
        done = _with_fingerprint(done, fingerprint_after_writing(data, book.reloaded()))
    done = applying.after_apply(done.with_problems(problems), changes)
    return _finish(book, done, f"{counted(len(changes), 'reorder point')} applied.", "applied")


def undo_apply(book: OpenWorkbook, data: Dataset, saved: SavedReview, runner: Runner) -> Finished:
    """Plans again, as the rows that Apply has closed must be listed anew."""
    require_review(saved)
    done: ReviewUnderWay = Review.of(data, saved, runner)
    wanted, waiting, problems = applying.changes_to_undo(done.state, book)
    changes, blocked = _writable(wanted, book, data, undoing=True)
    if not (changes or problems or blocked):
        raise PlannerError("There is no Apply to undo.")
    problems += blocked + applying.already_exported(done.state, changes)
    old = {cell_of(one.item, cell): cell.old for one in changes for cell in one.cells}
    differing = {cell: value for cell, value in old.items() if book.value_at(cell) != value}
    added = [
        cell_of(one.item, next(cell for cell in one.cells if cell.sheet == STOCKING))
        for one in changes
        if one.adds_row
    ]
    book.write_cells(differing)
    book.drop_rows(added)
    done = _with_fingerprint(done, fingerprint_after_writing(data, book.reloaded()))
    done = applying.after_undo(done.with_problems(problems), changes, waiting)
    return _finish(book, done, f"{counted(len(changes), 'reorder point')} put back.")


def export(
    book: OpenWorkbook, data: Dataset, saved: SavedReview, runner: Runner, path: Path
) -> Finished:
    exporting.check_export_path(path)
    require_review(saved)
    done = replace(resumed(data, saved, runner), keeps_order=True)
    table, problems = exporting.export_of(done.state, done.plan)
    book.require_unchanged()
    exporting.write_export(table, path)  # first, so that nothing is marked unless it is there
    done = replace(done.with_problems(problems), state=exporting.marked_as_exported(done.state))
    rows = counted(len(table.tables[0].data), "row")
    return _finish(book, done, f"{rows} exported to {path}.", "exported")


def _with_fingerprint(done: ReviewUnderWay, fingerprint: str) -> ReviewUnderWay:
    return replace(done, state=replace(done.state, input_fingerprint=fingerprint))


def _writable(
    changes: Sequence[Change], book: OpenWorkbook, data: Dataset, undoing: bool
) -> _Writable:
    """The changes with no formula in any of their cells, and an error for each of the others."""
    free, log = [], Log()
    for change in changes:
        for cell in change.cells:
            if (address := book.formula_at(cell_of(change.item, cell))) is None:
                continue
            value = cell.old if undoing else cell.new
            is_new_row = change.adds_row and not undoing
            remedy = "add the row yourself" if is_new_row else "replace it with a value"
            message = (
                f"item {change.item} at {change.location} was not "
                f"{'undone' if undoing else 'applied'}, because this cell is filled by a formula; "
                f"{remedy}, or make its source give {'a blank' if value is None else value}"
            )
            log.error(message, data.sheet_name(cell.sheet), address, change.item, kind="formula")
            break
        else:
            free.append(change)
    return _Writable(free, list(log.problems))


def _finish(book: OpenWorkbook, done: ReviewUnderWay, message: str, left_out: str = "") -> Finished:
    """The history and the state hold all that was typed, so they are written before Review is."""
    report = done.report(left_out)
    sheets = list(report.sheets)
    if done.saved.layout is not None:
        sheets.sort(key=lambda sheet: sheet.name not in (HISTORY, STATE_SHEET))
    book.write_sheets(sheets)
    if errors := sum(problem.severity == "error" for problem in report.problems):
        message += f" {counted(errors, 'error')}: see Problems."
    if any(problem.message == OUT_OF_DATE for problem in report.problems):
        message += f" {OUT_OF_DATE}."
    return Finished(message, report.headline)
