"""The buttons Review, Accept all, Apply, Undo apply and Export. Each runs a step of the review."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from planner.excel.frame import ButtonRun, Done, button
from planner.excel.live.input_cells import InputSheetCells
from planner.excel.live.ledger import find_result_table
from planner.excel.live.reading import read_area
from planner.inputs.dataset import Dataset
from planner.inputs.schema import ITEMS, STOCKING
from planner.sheets.sheet import Sheet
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
    path = run.folder / f"{Path(run.book.name).stem}.export.csv"
    return _take_step(run, partial(steps.export, path=path))


def _take_step(
    run: ButtonRun, step: Callable[..., steps.Finished], needs_review: bool = True
) -> Done:
    areas = {name: find_result_table(run.book, name) for name in SHEET_NAMES}
    saved = read_saved({name: read_area(area) for name, area in areas.items() if area}, live=True)
    if needs_review:  # before the input is read, which may take a minute
        steps.require_review(saved)
    data = run.load()
    finished = step(LiveWorkbook(run, data), data, saved, run.runner)
    return Done(finished.message, finished.headline, show=REVIEW)


class LiveWorkbook:
    """The workbook in Excel, as the review's steps use it. See `steps.OpenWorkbook`."""

    def __init__(self, run: ButtonRun, data: Dataset) -> None:
        self._run = run
        self._sheets = {one.name: InputSheetCells(run.book, data, one) for one in (ITEMS, STOCKING)}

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
            if own := {cell: value for cell, value in values.items() if cell.sheet == name}:
                sheet.write(own, self._run.journal)

    def drop_rows(self, cells: Sequence[InputCell]) -> None:
        if cells:
            self._sheets[STOCKING.name].drop_rows(cells, self._run.journal)
