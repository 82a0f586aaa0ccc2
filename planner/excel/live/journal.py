"""Changes to the open workbook that can be taken back. Excel's own Undo does not cover macros."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import groupby
from typing import Any, NamedTuple

import pandas as pd
import xlwings as xw

from planner.excel.live import native
from planner.excel.live.area import Area, Rows
from planner.excel.live.reading import is_formula
from planner.inputs.raw import CellError, cell_address
from planner.problems import PlannerError

TEXT = "@"
Step = Callable[[], object]
_log = logging.getLogger("planner")


class FailedStep(NamedTuple):
    """A finishing step that Excel `refused`, or else one that has a bug."""

    what: str
    refused: bool


class SheetChanged(PlannerError):
    """Someone sorted a sheet, or typed in it, after the run had read it."""

    def __init__(self, sheet: str) -> None:
        super().__init__(
            f"The sheet {sheet} was changed while the button was at work, so the run stopped: "
            "press the button again."
        )


class Journal:
    """Makes changes, and remembers how to undo each.

    What cannot be undone, such as dropping a column, and what is only decoration, waits in
    `afterwards` until all values are in place. `dialect` has this Excel's spelling of each of our
    number formats. `changes` counts the blocks of cells that were written or cleared.
    """

    def __init__(self, dialect: Mapping[str, str] | None = None) -> None:
        self._dialect = dialect or {}
        self._undo: list[Step] = []
        self._finishing: list[tuple[str, Step]] = []
        self._last: list[tuple[str, Step]] = []
        self._expected: dict[str, tuple[Area, Rows]] = {}
        self.changes = 0

    def spelling(self, number_format: str) -> str:
        return self._dialect.get(number_format, number_format)

    def on_failure(self, step: Step) -> None:
        self._undo.append(step)

    def afterwards(self, what: str, step: Step) -> None:
        """`what` names the step to the user if it fails, as in "the charts of Summary"."""
        self._finishing.append((what, step))

    def show_all_rows(self, sheet: xw.Sheet) -> None:
        """Lift the sheet's filters until the run ends, however it ends."""
        filters = native.table_filters(sheet)
        native.show_all_rows(sheet)
        if filters:
            self._last.append((f"the filter of {sheet.name}", lambda: native.set_filters(filters)))

    def expect(self, area: Area, values: Rows) -> None:
        """Raise SheetChanged rather than write over a cell of `area` that has lost its value."""
        self._expected[area.sheet.name] = area, values

    def stop_expecting(self, sheet: xw.Sheet) -> None:
        self._expected.pop(sheet.name, None)

    def roll_back(self) -> bool:
        """Undo all changes, the last one first. False if any of them stays.

        It ends at a step that raises SheetChanged: the old values would land in other rows.
        """
        steps, last, complete = self._undo, self._last, True
        self._undo, self._finishing, self._last, self._expected = [], [], [], {}
        for step in reversed(steps):
            error = _error_of(step)
            complete &= error is None
            if isinstance(error, SheetChanged):
                break
        for _, step in last:
            _error_of(step)
        return complete

    def commit(self) -> list[FailedStep]:
        """Keep the changes, and finish them. Returns what could not be finished."""
        steps = [*self._finishing, *self._last]
        self._undo, self._finishing, self._last = [], [], []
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

        Only the blocks that differ from what is there are written. `formats` has a number format
        for each column, or None to leave it as it is.
        """
        columns, wanted = area.columns(), [list(map(_as_read, row)) for row in rows]
        present = [column.range.number_format for column in columns]
        values = self._read(area)
        blocks = list(_differing_blocks(area, values, wanted))
        for block in blocks:
            self._keep(block, _part(values, area, block), block.formulas())
        for index, ours in enumerate(formats or ()):
            if ours is not None and (spelt := self.spelling(ours)) != present[index]:
                self._format(columns[index], spelt, present[index])
                present[index] = spelt
        for block in blocks:
            own = present[block.column - area.column :]
            block.put([list(map(_literal, row, own)) for row in _part(wanted, area, block)])

    def clear(self, area: Area) -> None:
        typed = area.formulas()
        if any(map(any, typed)):
            self._keep(area, self._read(area), typed)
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

    def rename_sheet(self, sheet: xw.Sheet, name: str) -> xw.Sheet:
        """The sheet under its new name: a Mac finds a sheet by the name that it had."""
        book, former = sheet.book, sheet.name
        book.sheets[former].name = name
        self.on_failure(lambda: setattr(book.sheets[name], "name", former))
        return book.sheets[name]

    def _read(self, area: Area) -> Rows:
        """The values that are about to be replaced, checked against those that are expected."""
        values = area.values()
        if self._expected and (known := self._expected.get(name := area.sheet.name)):
            whole, expected = known
            both = area.overlap(whole)
            if both and _part(values, area, both) != _part(expected, whole, both):
                raise SheetChanged(name)
        return values

    def _keep(self, area: Area, values: Rows, typed: Rows) -> None:
        """Note how to put back what `area` holds: its `values`, and its formulas in `typed`."""

        def restore() -> None:
            if area.formulas() == typed:  # a protected sheet refused the change, and would this
                return
            if not any(map(any, typed)):
                area.range.clear_contents()
                return
            formats = [column.range.number_format for column in area.columns()]
            rows = zip(values, typed, strict=True)
            area.put([list(map(_as_it_was, *row, formats)) for row in rows])

        self.changes += 1
        self.on_failure(restore)

    def _format(self, column: Area, wanted: str, before: str | None) -> None:
        column.range.number_format = wanted
        if before:  # None if its cells differed
            self.on_failure(lambda: setattr(column.range, "number_format", before))


def _differing_blocks(area: Area, present: Rows, wanted: Rows) -> Iterator[Area]:
    """For each run of adjacent columns that differ, the rows from its first to its last change."""
    columns = zip(zip(*present, strict=True), zip(*wanted, strict=True), strict=True)
    changes = [
        [at for at, (old, new) in enumerate(zip(*pair, strict=True)) if not _is_same(old, new)]
        for pair in columns
    ]
    for differs, run in groupby(enumerate(changes), key=lambda pair: bool(pair[1])):
        if differs:
            offsets, rows = zip(*run, strict=True)
            top, bottom = min(one[0] for one in rows), max(one[-1] for one in rows)
            corner = replace(area, row=area.row + top, column=area.column + offsets[0])
            yield replace(corner, height=bottom - top + 1, width=len(offsets))


def _is_same(old: object, new: object) -> bool:
    return old == new and (type(old) is bool) == (type(new) is bool)


def _part(rows: Rows, whole: Area, part: Area) -> Rows:
    """Of the cells `rows` of `whole`, those that lie in `part`."""
    top, left = part.row - whole.row, part.column - whole.column
    return [row[left : left + part.width] for row in rows[top : top + part.height]]


def _as_read(value: Any) -> Any:
    """A value as `Area.values` gives it, once it is in a cell."""
    if isinstance(value, str):
        return value or None
    if type(value) is float:
        return value if value == value else None
    if value is None or isinstance(value, bool | CellError):
        return value
    if pd.isna(value):
        return None
    return pd.Timestamp(value).to_pydatetime() if isinstance(value, date) else float(value)


def _literal(value: Any, number_format: str | None) -> Any:
    """What to send to Excel, which reads a text as if it were typed.

    007, 1-2 and =A1 all change, unless the cell is formatted as text or an apostrophe comes first.
    """
    if isinstance(value, str):
        return "'" + value if number_format != TEXT or value.startswith("'") else value
    return value.text if isinstance(value, CellError) else value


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
