"""The buttons Review, Accept all, Apply, Undo apply and Export. Each runs a step of the review."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from planner.excel.frame import ButtonRun, Done, button
from planner.excel.live.folder import local_folder
from planner.excel.live.input_cells import InputSheetCells
from planner.inputs.dataset import Dataset
from planner.inputs.schema import ITEMS, STOCKING
from planner.sheets.sheet import Sheet
from planner.workflows.overview.sheet import OVERVIEW
from planner.workflows.review import steps
from planner.workflows.review.input_cells import InputCell
from planner.workflows.review.saved import SHEET_NAMES, read_saved
from planner.workflows.review.sheets import REVIEW


@button("Review")
def review(run: ButtonRun) -> Done:
    return _take_step(run, steps.review, needs_review=False)


@button("Accept all")
def accept_all(run: ButtonRun) -> Done:
    return _take_step(run, steps.accept_all)


@button("Apply")
def apply(run: ButtonRun) -> Done:
    return _take_step(run, steps.apply)


@button("Undo apply")
def undo_apply(run: ButtonRun) -> Done:
    return _take_step(run, steps.undo_apply)


@button("Export")
def export(run: ButtonRun) -> Done:
    folder = local_folder(run.book) or _documents()
    path = folder / f"{Path(run.book.name).stem}.export.csv"
    return _take_step(run, partial(steps.export, path=path))


def _documents() -> Path:
    """Where the export goes if the workbook has no folder on this computer."""
    return next(filter(Path.is_dir, [Path.home() / "Documents"]), Path.home())


def _take_step(
    run: ButtonRun, step: Callable[..., steps.Finished], needs_review: bool = True
) -> Done:
    tables = {name: raw for name in SHEET_NAMES if (raw := run.read_raw_result(name))}
    saved = read_saved(tables, live=True)
    if needs_review:  # before the input is read, which may take a minute
        steps.require_review(saved)
    data = run.load()
    book = LiveWorkbook(run, data)
    try:
        finished = step(book, data, saved, run.runner)
    except IndexError:  # a row that was loaded is no longer there
        book.require_unchanged()
        raise
    return Done(finished.message, finished.headline, show=REVIEW if needs_review else OVERVIEW)


class LiveWorkbook:
    """The workbook in Excel, as the review's steps use it. See `steps.OpenWorkbook`."""

    def __init__(self, run: ButtonRun, data: Dataset) -> None:
        self._run = run
        loaded = dict(run.sheets)
        self._sheets = {
            one.name: InputSheetCells(run.book, data, one, loaded) for one in (ITEMS, STOCKING)
        }

    def require_unchanged(self) -> None:
        for sheet in self._sheets.values():
            sheet.require_unchanged()
        self._run.require_results_unchanged()

    def write_sheets(self, sheets: Sequence[Sheet]) -> None:
        self._run.write(sheets)

    def confirm(self, question: str) -> bool:
        return self._run.confirm(question)

    def value_at(self, cell: InputCell) -> object:
        return self._sheets[cell.sheet].value_at(cell)

    def formula_at(self, cell: InputCell) -> str | None:
        return self._sheets[cell.sheet].formula_at(cell)

    def write_cells(self, values: Mapping[InputCell, object]) -> None:
        for name, sheet in self._sheets.items():
            self._run.status(f"writing {sheet.name}")
            own = {cell: value for cell, value in values.items() if cell.sheet == name}
            sheet.write(own, self._run.journal)

    def reloaded(self) -> Dataset:
        return self._run.load(again=[sheet.name for sheet in self._sheets.values()])

    def drop_rows(self, cells: Sequence[InputCell]) -> None:
        if cells:
            self._sheets[STOCKING.name].drop_rows(cells, self._run.journal)
