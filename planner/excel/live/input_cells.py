"""Cells of Items and Stocking, as Apply and Undo apply read and write them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, partial
from itertools import groupby
from typing import Any, NamedTuple

import xlwings as xw

from planner.excel.live import native
from planner.excel.live.area import Area, Rows
from planner.excel.live.journal import TEXT, Journal, SheetChanged
from planner.excel.live.reading import find_sheet, is_formula, is_unchanged
from planner.excel.live.tables import grow_table
from planner.inputs.dataset import Dataset
from planner.inputs.raw import RawSheet
from planner.inputs.schema import ITEMS, STOCKING, InputSheet
from planner.inputs.table import Layout
from planner.inputs.values.codes import cell_text
from planner.problems import PlannerError
from planner.workflows.review.input_cells import InputCell


class _FieldCells(NamedTuple):
    """The values under one header, and the rows that a formula fills."""

    values: list[Any]
    formula_rows: frozenset[int]


class InputSheetCells:
    """One input sheet. A row or a column may not exist yet; nor may Stocking itself.

    Each column is read once, so values are those from before any was written. Rows are found by
    their numbers in `data`, so nothing is written unless the sheet is still as in `sheets`, from
    which `data` was loaded. Writing removes it from `sheets`: Items and Stocking may share a sheet.
    """

    def __init__(
        self, book: xw.Book, data: Dataset, spec: InputSheet, sheets: dict[str, RawSheet]
    ) -> None:
        self._book, self._settings, self._spec = book, data.settings, spec
        self._layout = data.layouts.get(spec.name) or Layout(data.sheet_name(spec.name), 1, {})
        self.name, self._top = self._layout.sheet, self._layout.header_row + 1
        self._shares_sheet = data.sheet_name(ITEMS.name) == data.sheet_name(STOCKING.name)
        frame = data.items if spec is ITEMS else data.stocking
        self._code_fields = ("item",) if spec is ITEMS else ("item", "depot")
        keys = zip(
            frame["item"], [""] * len(frame) if spec is ITEMS else frame["depot"], strict=True
        )
        rows = zip(keys, frame["row"].tolist(), strict=True)
        self._first_rows: dict[tuple[str, str], int] = {key: row for key, row in rows if row}
        self._read: dict[str, _FieldCells] = {}
        self._as_loaded = sheets

    def require_unchanged(self) -> None:
        """Raise SheetChanged if anyone else has changed the sheet since it was loaded."""
        if (loaded := self._as_loaded.get(self.name)) and not is_unchanged(self._book, loaded):
            raise SheetChanged(self.name)

    def value_at(self, cell: InputCell) -> object:
        rows = self._rows(cell)
        return self._field(cell.field).values[rows[0] - self._top] if rows else None

    def formula_at(self, cell: InputCell) -> str | None:
        """The address of a formula that fills this cell, if one does."""
        places = [(cell.field, row) for row in self._rows(cell)]
        if not places:  # Excel would fill a new row as the last one is filled
            places = [(field, self._last_row) for field in (*self._code_fields, cell.field)]
        for field, row in places:
            if row in self._field(field).formula_rows:
                return self._layout.cell(field, row)
        return None

    def write(self, values: Mapping[InputCell, object], journal: Journal) -> None:
        """Write the values, adding the sheet, the columns and the rows that they need."""
        by_field: dict[str, dict[int, object]] = defaultdict(dict)
        new_rows: dict[tuple[str, str], dict[str, object]] = defaultdict(dict)
        for cell, value in values.items():
            if rows := self._rows(cell):
                by_field[cell.field] |= dict.fromkeys(rows, value)
            elif value is not None:
                new_rows[cell.item, cell.depot][cell.field] = value
        blocks = {field: list(self._blocks(field, rows)) for field, rows in by_field.items()}
        needed = [cell.field for cell, value in values.items() if value is not None]
        if not blocks and not needed:
            self.require_unchanged()  # or the values that made this needless were the wrong ones
            return
        first_new_row, sheet = self._last_row + 1, self._prepared(journal)
        self.require_unchanged()
        self._as_loaded.pop(self.name, None)
        for field in (*(self._code_fields if new_rows else ()), *needed):
            if field not in self._layout.columns:
                self._add_column(sheet, field, journal)
        with self._rows_in_place(sheet, journal):
            for field, column in self._layout.columns.items():
                for row, cells in blocks.get(field, ()):
                    journal.write(Area(sheet, row, column, len(cells)), [[cell] for cell in cells])
            if new_rows:
                self._add_rows(sheet, first_new_row, new_rows, journal)

    def drop_rows(self, cells: Sequence[InputCell], journal: Journal) -> None:
        """Empty the rows that Apply added, unless something has been typed in them since."""
        rows = sorted({row for cell in cells for row in self._rows(cell)[:1]})
        if not rows:
            return
        sheet, columns = self._prepared(journal), self._layout.columns
        codes = [columns[field] for field in self._code_fields if field in columns]
        area = Area(sheet, rows[0], 1, rows[-1] - rows[0] + 1, Area.used(sheet).last_column)
        typed = area.formulas()
        bare = [row for row in rows if sum(map(bool, typed[row - area.row])) == len(codes)]
        if self._codes(sheet) != self._loaded_codes:
            raise SheetChanged(self.name)
        for first, count in _runs(bare):
            for column in codes:
                journal.clear(Area(sheet, first, column, count))
        self._undo_only_with(self._codes(sheet), sheet, journal)

    @contextmanager
    def _rows_in_place(self, sheet: xw.Sheet, journal: Journal) -> Iterator[None]:
        """Excel for Mac cannot be locked, so a sort may fall between two of its calls."""
        try:
            yield
        finally:
            self._undo_only_with(self._loaded_codes, sheet, journal)
        if self._codes(sheet) != self._loaded_codes:
            raise PlannerError(
                f"The rows of {self.name} moved while they were being written, so some values may "
                "stand with the wrong items."
            )

    def _undo_only_with(self, codes: list[Rows], sheet: xw.Sheet, journal: Journal) -> None:
        """The journal takes changes back by their addresses, which a sort gives to other items."""

        def check() -> None:
            if self._codes(sheet) != codes:
                raise SheetChanged(self.name)

        journal.on_failure(check)

    def _codes(self, sheet: xw.Sheet) -> list[Rows]:
        """The columns of codes as they are now, in the rows that were loaded."""
        columns, height = self._layout.columns, self._last_row - self._top + 1
        fields = self._code_fields if height else ()
        return [Area(sheet, self._top, columns[field], height).values() for field in fields]

    @property
    def _loaded_codes(self) -> list[Rows]:
        height = self._last_row - self._top + 1
        fields = self._code_fields if height else ()
        return [[[code] for code in self._field(field).values[:height]] for field in fields]

    def _prepared(self, journal: Journal) -> xw.Sheet:
        sheet = find_sheet(self._book, self.name) or journal.add_sheet(self._book, self.name)
        if native.is_protected(sheet):
            raise PlannerError(f"The sheet {self.name} is protected: unprotect it and try again.")
        journal.show_all_rows(sheet)
        return sheet

    def _add_column(self, sheet: xw.Sheet, field: str, journal: Journal) -> None:
        """Next to the last header, and inside the table, so that it is sorted with the rest."""
        top, used, spec = self._layout.header_row, Area.used(sheet), self._spec.column(field)
        headers = [*Area(sheet, top, 1, 1, used.last_column).formulas()[0], ""]
        if spec.header in headers and self._shares_sheet:  # it has just been added for the other
            columns = {**self._layout.columns, field: headers.index(spec.header) + 1}
            self._layout = replace(self._layout, columns=columns)
            return
        column = headers.index("", max(self._layout.columns.values(), default=0)) + 1
        if not Area(sheet, top, column, max(used.last_row - top + 1, 1)).is_blank():
            journal.insert_columns(sheet, column, 1)
        # Measured first, since Excel may widen a table by itself once the header is written.
        tables = [(table, Area.of(table.range)) for table in sheet.tables]
        journal.write(Area(sheet, top, column), [[spec.header]], [TEXT])
        for table, old in tables:
            if old.row == top and old.last_column == column - 1:
                table.resize(replace(old, width=old.width + 1).range)
                journal.on_failure(partial(table.resize, old.range))
        style = partial(_style_header, Area(sheet, top, column), spec.width)
        journal.afterwards(f"the new column of {self.name}", style)
        self._layout = replace(self._layout, columns={**self._layout.columns, field: column})

    def _add_rows(
        self,
        sheet: xw.Sheet,
        row: int,
        new_rows: Mapping[tuple[str, str], Mapping[str, object]],
        journal: Journal,
    ) -> None:
        columns, settings, height = self._layout.columns, self._settings, len(new_rows)
        first, last = min(columns.values()), max(columns.values())
        if not Area(sheet, row, first, height, last - first + 1).is_blank():
            journal.insert_rows(sheet, row, height)
        rows = [
            {
                "item": item,
                "depot": settings.dc_name if at == settings.direct_depot else at,
                **cells,
            }
            for (item, at), cells in new_rows.items()
        ]
        for field in dict.fromkeys(field for cells in rows for field in cells):
            area, is_code = Area(sheet, row, columns[field], height), field in self._code_fields
            journal.write(area, [[cells.get(field)] for cells in rows], [TEXT if is_code else None])
        grow_table(sheet, row + height - 1, journal)

    def _blocks(self, field: str, values: Mapping[int, object]) -> Iterator[tuple[int, list[Any]]]:
        """Few writes for many cells: a block runs on through plain numbers and blanks."""
        present = self._field(field)
        start, block = 0, list[Any]()
        for row in sorted(values):
            between = range(start + len(block), row) if block else range(0)
            gap = [present.values[at - self._top] for at in between]
            is_plain = all(cell is None or type(cell) is float for cell in gap)
            is_plain &= not (gap and self._shares_sheet)  # the other may have written there since
            if not block or not is_plain or not present.formula_rows.isdisjoint(between):
                if block:
                    yield start, block
                start, block, gap = row, [], []
            block += [*gap, values[row]]
        if block:
            yield start, block

    def _rows(self, cell: InputCell) -> list[int]:
        """The cell's row, and its repeats with the same value, which would then contradict it."""
        first = self._first_rows.get((cell.item, cell.depot))
        if first is None:
            return []
        values, top = self._field(cell.field).values, self._top
        repeats = (row for row in self._repeats.get(first, ()) if row != first)
        return [first, *(row for row in repeats if values[row - top] == values[first - top])]

    @cached_property
    def _repeats(self) -> dict[int, list[int]]:
        """For each row that has all its codes, the rows with the same codes."""
        plant = ("depot",) * ("depot" in self._layout.columns)  # Items may have a row for each
        fields = dict.fromkeys((*self._code_fields, *plant))
        columns = (map(cell_text, self._field(field).values) for field in fields)
        groups = defaultdict(list)
        for row, codes in enumerate(zip(*columns, strict=True), self._top):
            if all(codes):
                groups[codes].append(row)
        return {row: rows for rows in groups.values() for row in rows}

    @cached_property
    def _last_row(self) -> int:
        return max([self._top - 1, *self._repeats, *self._first_rows.values()])

    @cached_property
    def _height(self) -> int:
        sheet = find_sheet(self._book, self.name)
        return max(Area.used(sheet).last_row - self._top + 1, 0) if sheet else 0

    def _field(self, field: str) -> _FieldCells:
        if field not in self._read:
            self._read[field] = _FieldCells([None] * self._height, frozenset())
            if self._height and field in self._layout.columns:
                sheet, column = self._book.sheets[self.name], self._layout.columns[field]
                self._read[field] = _read_column(Area(sheet, self._top, column, self._height))
        return self._read[field]


def _read_column(area: Area) -> _FieldCells:
    """A spilled formula shows only in its first cell, and may own any blank below it."""
    values, typed = [row[0] for row in area.values()], [row[0] for row in area.formulas()]
    cells = list(enumerate(zip(values, typed, strict=True), area.row))
    spills = any(value is not None and not text for _, (value, text) in cells)
    rows = frozenset(
        row
        for row, (value, text) in cells
        if is_formula(str(text).removeprefix("{"), str(value).removeprefix("{"))
        or (spills and not text)
    )
    return _FieldCells(values, rows)


def _runs(rows: Sequence[int]) -> Iterator[tuple[int, int]]:
    """The first row and the length of each run of adjacent rows."""
    for _, run in groupby(enumerate(rows), key=lambda pair: pair[1] - pair[0]):
        numbers = [row for _, row in run]
        yield numbers[0], len(numbers)


def _style_header(cell: Area, width: float) -> None:
    """A new header looks like its neighbour."""
    header = cell.range
    header.column_width, header.wrap_text = width, True
    if cell.column > 1:
        neighbour = replace(cell, column=cell.column - 1).range
        header.font.bold = neighbour.font.bold
        if neighbour.color:
            header.color, header.font.color = neighbour.color, neighbour.font.color
