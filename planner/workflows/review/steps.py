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
from planner.workflows.review.input_cells import InputCell
from planner.workflows.review.mix import accepted
from planner.workflows.review.saved import SavedReview
from planner.workflows.review.session import Session
from planner.workflows.review.sheets import HISTORY
from planner.workflows.review.state import Change
from planner.workflows.review.storage import STATE_SHEET


class OpenWorkbook(Protocol):
    """What the steps need of the workbook that holds the input and the review."""

    def write_sheets(self, sheets: Sequence[Sheet]) -> None:
        """Write result sheets, in this order."""

    def confirm(self, question: str) -> bool:
        """Ask the user a question with the answers yes and no."""

    def value_at(self, cell: InputCell) -> object:
        """The cell's value; None if it is blank, or has no row, column or sheet yet."""

    def formula_at(self, cell: InputCell) -> str | None:
        """The address of a formula that fills this cell, or would fill its new row."""

    def write_cells(self, values: Mapping[InputCell, object]) -> None:
        """Write the values, and add the sheet, columns and rows that they need."""

    def drop_rows(self, cells: Sequence[InputCell]) -> None:
        """Empty these cells' rows, unless they hold more than an item and a depot."""


class Finished(NamedTuple):
    """What to tell the user after a step."""

    message: str
    headline: tuple[tuple[str, str], ...]


def require_review(saved: SavedReview) -> None:
    if not saved.state.items and not saved.typed:
        raise PlannerError("There is no review yet: press Review, and type your decisions.")


def review(book: OpenWorkbook, data: Dataset, saved: SavedReview, runner: Runner) -> Finished:
    session = Session.open(saved, runner).reviewed(data)
    rows = len(session.mix.choices)
    return _finish(
        book, session, f"{counted(rows, 'change')} to review." if rows else "No changes."
    )


def accept_all(book: OpenWorkbook, data: Dataset, saved: SavedReview, runner: Runner) -> Finished:
    require_review(saved)
    session = Session.open(saved, runner)
    limit, before = data.settings.accept_all_below, session.state.decisions
    state = accepted(session.state, limit)
    count = sum(one is not before.get(key) for key, one in state.decisions.items())
    which = "" if limit is None else f", of items below {limit:,.12g}"
    session = replace(session, state=state).reviewed(data)
    return _finish(book, session, f"{counted(count, 'row')} accepted{which}.")


def apply(book: OpenWorkbook, data: Dataset, saved: SavedReview, runner: Runner) -> Finished:
    require_review(saved)
    session = Session.open(saved, runner).reviewed(data)
    changes, problems = _writable(applying.changes_to_apply(session), book, data, "applied")
    rows = set(zip(data.stocking["item"], data.stocking["depot"], strict=True))
    dc = data.settings.dc_name
    changes = [c._replace(adds_row=c.location != dc and c.key not in rows) for c in changes]
    short = {change.item for change in changes} & session.mix.short.keys()
    question = (
        f"With your decisions, {counted(len(short), 'item')} will miss a target. Apply them anyway?"
    )
    if short and not book.confirm(question):
        return _finish(book, session, "Nothing was applied: see the rows marked 'misses target'.")
    if changes:
        session = applying.announced(session, changes)
        _, history, state = session.sheets()
        book.write_sheets([history, state] if session.entries else [state])
        book.write_cells({_cell(change, data): change.new for change in changes})
    session = applying.applied(_with(session, problems), data, changes)
    return _finish(book, session, f"{counted(len(changes), 'reorder point')} applied.", "applied")


def undo_apply(book: OpenWorkbook, data: Dataset, saved: SavedReview, runner: Runner) -> Finished:
    require_review(saved)
    session = Session.open(saved, runner).reviewed(data)
    changes, waiting, problems = applying.changes_to_undo(session.state)
    changes, blocked = _writable(changes, book, data, "undone")
    if not (changes or problems or blocked):
        raise PlannerError("There is no Apply to undo.")
    problems += blocked + applying.already_exported(session.state, changes)
    kept = [change for change in changes if book.value_at(_cell(change, data)) is not None]
    book.write_cells({_cell(change, data): change.old for change in kept})
    book.drop_rows([_cell(change, data) for change in kept if change.adds_row])
    session = applying.undone(_with(session, problems), data, changes, waiting)
    return _finish(book, session, f"{counted(len(changes), 'reorder point')} put back.")


def export(
    book: OpenWorkbook, data: Dataset, saved: SavedReview, runner: Runner, path: Path
) -> Finished:
    exporting.check_export_path(path)
    require_review(saved)
    session = Session.open(saved, runner).reviewed(data)
    values = exporting.to_export(session.state, session.mix)
    table = exporting.export_sheet(session.state, values)
    session = _with(session, exporting.export_problems(session.state, values))
    session = replace(session, state=exporting.marked_as_exported(session.state))
    exporting.write_export(table, path)
    return _finish(book, session, f"{counted(len(values), 'row')} exported to {path}.", "exported")


def _cell(change: Change, data: Dataset) -> InputCell:
    if change.location == data.settings.dc_name:
        return InputCell("Items", change.item, "", "current_reorder_point")
    return InputCell("Stocking", *change.key, "current_reorder_point")


def _with(session: Session, problems: Sequence[Problem]) -> Session:
    return replace(session, problems=(*session.problems, *problems))


def _writable(
    changes: Sequence[Change], book: OpenWorkbook, data: Dataset, verb: str
) -> tuple[list[Change], list[Problem]]:
    free, log = [], Log()
    for change in changes:
        cell = _cell(change, data)
        if (address := book.formula_at(cell)) is None:
            free.append(change)
            continue
        message = (
            f"{change.item} at {change.location} was not {verb}, because this cell is filled by a "
            "formula; replace it with a value"
        )
        log.error(message, data.sheet_name(cell.sheet), address, change.item, kind="formula")
    return free, list(log.problems)


def _finish(book: OpenWorkbook, session: Session, message: str, left_out: str = "") -> Finished:
    report = session.report(left_out)
    sheets = list(report.sheets)
    if session.stored.layout is not None:
        sheets.sort(key=lambda sheet: sheet.name not in (HISTORY, STATE_SHEET))
    book.write_sheets(sheets)
    if errors := sum(problem.severity == "error" for problem in report.problems):
        message += f" {counted(errors, 'error')}: see Problems."
    return Finished(message, report.headline)
