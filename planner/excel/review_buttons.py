"""The buttons Review, Accept all, Apply, Undo apply and Export."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from planner.excel.frame import Done, Run, button
from planner.excel.live.ledger import find_result_table
from planner.excel.live.reading import read_area
from planner.excel.review_cells import CurrentCells
from planner.inputs.log import Log
from planner.inputs.names import counted
from planner.problems import PlannerError, Problem
from planner.sheets.sheet import Sheet
from planner.workflows.review import apply as applying
from planner.workflows.review import export as exporting
from planner.workflows.review.mix import accepted
from planner.workflows.review.session import Session
from planner.workflows.review.sheets import HISTORY, REVIEW
from planner.workflows.review.state import Change
from planner.workflows.review.storage import STATE_SHEET
from planner.workflows.review.stored import SHEET_NAMES, read_stored


@button("Review")
def review(run: Run) -> Done:
    session = _open(run).reviewed(run.load())
    rows = len(session.mix.choices)
    return _finish(run, session, f"{counted(rows, 'change')} to review." if rows else "No changes.")


@button("Accept all")
def accept_all(run: Run) -> Done:
    """Accepts the rows as they are shown: one that the input has changed since is flagged."""
    session, data = _open(run, needs_review=True), run.load()
    limit, before = data.settings.accept_all_below, session.state.decisions
    state = accepted(session.state, limit)
    count = sum(one is not before.get(key) for key, one in state.decisions.items())
    which = "" if limit is None else f", of items below {limit:,.12g}"
    session = replace(session, state=state).reviewed(data)
    return _finish(run, session, f"{counted(count, 'row')} accepted{which}.")


@button("Apply")
def apply(run: Run) -> Done:
    """Reviews first, so that a decision is applied only if today's input still proposes it."""
    session, data = _open(run, needs_review=True), run.load()
    session, cells = session.reviewed(data), CurrentCells(run.book, data)
    changes, problems = _writable(applying.changes_to_apply(session), cells, "applied")
    changes = [c._replace(adds_row=not cells.column(c.key).has_row(c.key)) for c in changes]
    short = {change.item for change in changes} & session.mix.short.keys()
    question = (
        f"With your decisions, {counted(len(short), 'item')} will miss a target. Apply them anyway?"
    )
    if short and not run.confirm(question):
        return _finish(run, session, "Nothing was applied: see the rows marked 'misses target'.")
    if changes:
        session = applying.announced(session, changes)
        run.write(_records(session))
        cells.write({change.key: change.new for change in changes}, run.journal)
    session = applying.applied(_with(session, problems), data, changes)
    return _finish(run, session, f"{counted(len(changes), 'reorder point')} applied.", "applied")


@button("Undo apply")
def undo_apply(run: Run) -> Done:
    session, data = _open(run, needs_review=True), run.load()
    session, cells = session.reviewed(data), CurrentCells(run.book, data)
    changes, waiting, problems = applying.changes_to_undo(session.state)
    changes, blocked = _writable(changes, cells, "undone")
    if not (changes or problems or blocked):
        raise PlannerError("There is no Apply to undo.")
    problems += blocked + applying.already_exported(session.state, changes)
    kept = [change for change in changes if cells.column(change.key).has_row(change.key)]
    cells.write({change.key: change.old for change in kept}, run.journal)
    cells.stocking.drop_rows([change.key for change in kept if change.adds_row], run.journal)
    session = applying.undone(_with(session, problems), data, changes, waiting)
    return _finish(run, session, f"{counted(len(changes), 'reorder point')} put back.")


@button("Export")
def export(run: Run) -> Done:
    path = run.folder / f"{Path(run.book.name).stem}.export.csv"
    exporting.check_export_path(path)
    session = _open(run, needs_review=True).reviewed(run.load())
    values = exporting.to_export(session.state, session.mix)
    table = exporting.export_sheet(session.state, values)
    session = _with(session, exporting.export_problems(session.state, values))
    session = replace(session, state=exporting.marked_as_exported(session.state))
    exporting.write_export(table, path)  # first, so that nothing is marked unless it is there
    return _finish(run, session, f"{counted(len(values), 'row')} exported to {path}.", "exported")


def _open(run: Run, needs_review: bool = False) -> Session:
    areas = {name: find_result_table(run.book, name) for name in SHEET_NAMES}
    stored = read_stored({name: read_area(area) for name, area in areas.items() if area}, live=True)
    if needs_review and not stored.state.items and not stored.typed:
        raise PlannerError("There is no review yet: press Review, and type your decisions.")
    return Session.open(stored, run.runner)


def _with(session: Session, problems: Sequence[Problem]) -> Session:
    return replace(session, problems=(*session.problems, *problems))


def _writable(
    changes: Sequence[Change], cells: CurrentCells, verb: str
) -> tuple[list[Change], list[Problem]]:
    free, log = [], Log()
    for change in changes:
        column = cells.column(change.key)
        if (cell := column.formula_at(change.key)) is None:
            free.append(change)
            continue
        value = change.new if verb == "applied" else change.old
        remedy = "replace it with a value" if column.has_row(change.key) else "add the row yourself"
        message = (
            f"{change.item} at {change.location} was not {verb}, because this cell is filled by a "
            f"formula; {remedy}, or make its source give {'a blank' if value is None else value}"
        )
        log.error(message, column.name, cell, change.item, kind="formula")
    return free, list(log.problems)


def _records(session: Session) -> list[Sheet]:
    _, history, state = session.sheets()
    return [history, state] if session.entries else [state]


def _finish(run: Run, session: Session, message: str, left_out: str = "") -> Done:
    """The history and the state hold all that was typed, so they are written before Review is."""
    report = session.report(left_out)
    sheets = list(report.sheets)
    if session.stored.layout is not None:
        sheets.sort(key=lambda sheet: sheet.name not in (HISTORY, STATE_SHEET))
    run.write(sheets)
    errors = sum(problem.severity == "error" for problem in report.problems)
    if errors:
        message += f" {counted(errors, 'error')}: see Problems."
    return Done(message, report.headline, show=REVIEW)
