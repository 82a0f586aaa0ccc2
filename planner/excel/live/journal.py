"""Changes to the open workbook that can be taken back. Excel's own Undo does not cover macros."""

import logging
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

import pandas as pd
import xlwings as xw

from planner.excel.live import native
from planner.excel.live.area import Area
from planner.excel.live.reading import is_formula
from planner.inputs.raw import CellError, cell_address

TEXT = "@"
Step = Callable[[], object]
_log = logging.getLogger("planner")


class FailedStep(NamedTuple):
    """A finishing step that Excel `refused`, or else one that has a bug."""

    what: str
    refused: bool


class Journal:
    """Makes changes, and remembers how to undo each.

    What cannot be undone, such as dropping a column, and what is only decoration, waits in
    `afterwards` until all values are in place. `dialect` has this Excel's spelling of each of our
    number formats.
    """

    def __init__(self, dialect: Mapping[str, str] | None = None) -> None:
        self._dialect = dialect or {}
        self._undo: list[Step] = []
        self._finishing: list[tuple[str, Step]] = []

    def spelling(self, number_format: str) -> str:
        return self._dialect.get(number_format, number_format)

    def on_failure(self, step: Step) -> None:
        self._undo.append(step)

    def afterwards(self, what: str, step: Step) -> None:
        """`what` names the step to the user if it fails, as in "the charts of Summary"."""
        self._finishing.append((what, step))

    def roll_back(self) -> bool:
        """Undo all changes, the last one first. False if Excel refused any of that."""
        steps, self._undo, self._finishing = self._undo, [], []
        errors = [_error_of(step) for step in reversed(steps)]
        return all(error is None for error in errors)

    def commit(self) -> list[FailedStep]:
        """Keep the changes, and finish them. Returns what could not be finished."""
        steps, self._undo, self._finishing = self._finishing, [], []
        errors = [(what, _error_of(step)) for what, step in steps]
        failed = (FailedStep(what, native.is_refusal(e)) for what, e in errors if e is not None)
        return list(dict.fromkeys(failed))

    def write(
        self,
        area: Area,
        rows: Sequence[Sequence[Any]],
        formats: Sequence[str | None] | None = None,
    ) -> None:
        """Fill `area` with values; a text stays a text, whatever it looks like.

        `formats` has a number format for each column, or None to leave it as it is.
        """
        self._keep(area)
        columns = area.columns()
        present = [column.range.number_format for column in columns]
        for index, ours in enumerate(formats or ()):
            if ours is not None and (wanted := self.spelling(ours)) != present[index]:
                self._format(columns[index], wanted, present[index])
                present[index] = wanted
        area.put([list(map(_literal, row, present)) for row in rows])

    def clear(self, area: Area) -> None:
        self._keep(area)
        area.range.clear_contents()

    def insert_rows(self, sheet: xw.Sheet, row: int, count: int) -> None:
        """Whole rows, since Excel shifts no part of a table."""
        area = Area(sheet, row, 1, count)
        area.whole_rows.insert("down")
        self.on_failure(lambda: area.whole_rows.delete("up"))

    def insert_columns(self, sheet: xw.Sheet, column: int, count: int) -> None:
        first, last = (cell_address(1, column + n)[:-1] for n in (0, count - 1))
        sheet.range(f"{first}:{last}").insert("right")
        self.on_failure(lambda: sheet.range(f"{first}:{last}").delete("left"))

    def add_sheet(self, book: xw.Book, name: str) -> xw.Sheet:
        """A new sheet, after the last visible one."""
        last = [sheet for sheet in book.sheets if native.is_visible(sheet)][-1]
        sheet = book.sheets.add(name, after=last)
        self.on_failure(sheet.delete)
        return sheet

    def _keep(self, area: Area) -> None:
        typed = area.formulas()
        values = area.values() if any(map(any, typed)) else None

        def restore() -> None:
            if area.formulas() == typed:  # a protected sheet refused the change, and would this
                return
            if values is None:
                area.range.clear_contents()
                return
            formats = [column.range.number_format for column in area.columns()]
            rows = zip(values, typed, strict=True)
            area.put([list(map(_as_it_was, *row, formats)) for row in rows])

        self.on_failure(restore)

    def _format(self, column: Area, wanted: str, before: str | None) -> None:
        column.range.number_format = wanted
        if before:  # None if its cells differed
            self.on_failure(lambda: setattr(column.range, "number_format", before))


def _literal(value: Any, number_format: str | None) -> Any:
    """Excel reads a text as if it were typed: 007, 1-2 and =A1 all change, unless the cell is
    formatted as text or the text follows an apostrophe."""
    if isinstance(value, str):
        guarded = value and (number_format != TEXT or value.startswith("'"))
        return "'" + value if guarded else value or None
    if type(value) is float:
        return value if value == value else None
    if value is None or type(value) is bool:
        return value
    if isinstance(value, CellError):
        return value.text
    if pd.isna(value):
        return None
    return pd.Timestamp(value).to_pydatetime() if isinstance(value, date) else float(value)


def _as_it_was(value: Any, typed: str, number_format: str | None) -> Any:
    return typed if is_formula(typed, value) else _literal(value, number_format)


def _error_of(step: Step) -> Exception | None:
    """Take the step. If it fails, log that and return why."""
    try:
        step()
    except Exception as error:
        _log.exception("A step failed")
        return error
    return None
