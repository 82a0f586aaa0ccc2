"""The column Current reorder point of Items and Stocking, as Apply and Undo apply write it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import groupby
from typing import Any

import xlwings as xw

from planner.excel.live import native
from planner.excel.live.journal import TEXT, Journal
from planner.excel.live.reading import Area, find_sheet, is_formula
from planner.excel.live.tables import grow_table
from planner.inputs.dataset import Dataset
from planner.inputs.schema import ITEMS, STOCKING, InputSheet
from planner.inputs.table import Layout
from planner.inputs.values.codes import cell_text
from planner.problems import PlannerError
from planner.workflows.review.state import Key

FIELD = "current_reorder_point"
HEADER = ITEMS.column(FIELD).header


class CurrentColumn:
    """One sheet's column, which may not exist yet; nor may Stocking itself."""

    def __init__(self, book: xw.Book, data: Dataset, spec: InputSheet) -> None:
        self._book, self._settings, self._spec = book, data.settings, spec
        self._layout = data.layouts.get(spec.name) or Layout(data.sheet_name(spec.name), 1, {})
        self.name = self._layout.sheet
        frame = data.items if spec is ITEMS else data.stocking
        places = [data.settings.dc_name] * len(frame) if spec is ITEMS else frame["depot"]
        keys = zip(frame["item"], places, strict=True)
        self._first_rows: dict[Key, int] = dict(zip(keys, frame["row"].tolist(), strict=True))

    def has_row(self, key: Key) -> bool:
        return key in self._first_rows

    def formula_at(self, key: Key) -> str | None:
        """The address of a formula that rules this key's value, if one does."""
        if self.has_row(key):
            cells = [(FIELD, row) for row in self._rows(key)]
        else:  # Excel would fill a new row as the last one is filled
            cells = [(field, self._last_row) for field in ("item", "depot", FIELD)]
        for field, row in cells:
            if row in self._formula_rows[field]:
                return self._layout.cell(field, row)
        return None

    def write(self, values: Mapping[Key, int | None], journal: Journal) -> None:
        """Write the values, adding the sheet, the column and the rows that they need."""
        if not values:
            return
        known = {
            row: v for key, v in values.items() if self.has_row(key) for row in self._rows(key)
        }
        new = {key: value for key, value in values.items() if not self.has_row(key)}
        blocks, last_row = list(self._blocks(known)), self._last_row
        sheet = self._prepared(journal)
        if not self._layout.columns:
            journal.write(Area(sheet, 1, 1, 1, 2), [STOCKING.headers[:2]], [TEXT, TEXT])
            self._layout = replace(self._layout, columns={"item": 1, "depot": 2})
        if FIELD not in self._layout.columns:
            self._add_column(sheet, journal)
        for row, cells in blocks:
            area = Area(sheet, row, self._layout.columns[FIELD], len(cells))
            journal.write(area, [[cell] for cell in cells])
        if new:
            self._add_rows(sheet, last_row + 1, new, journal)

    def drop_rows(self, keys: Sequence[Key], journal: Journal) -> None:
        """Empty the rows that Apply added, unless something has been typed in them since."""
        if not keys or (sheet := find_sheet(self._book, self.name)) is None:
            return
        rows = sorted(self._first_rows[key] for key in keys if self.has_row(key))
        if not rows:
            return
        columns = [self._layout.columns[field] for field in ("item", "depot")]
        area = Area(
            sheet, rows[0], 1, rows[-1] - rows[0] + 1, Area.of(sheet.used_range).last_column
        )
        typed = area.formulas()
        bare = [row for row in rows if sum(map(bool, typed[row - area.row])) == len(columns)]
        for first, count in _runs(bare):
            for column in columns:
                journal.clear(Area(sheet, first, column, count))

    def _prepared(self, journal: Journal) -> xw.Sheet:
        sheet = find_sheet(self._book, self.name) or journal.add_sheet(self._book, self.name)
        if native.is_protected(sheet):
            raise PlannerError(f"The sheet {self.name} is protected: unprotect it and try again.")
        native.show_all_rows(sheet)
        return sheet

    def _add_column(self, sheet: xw.Sheet, journal: Journal) -> None:
        """Next to the last header, and inside the table, so that it is sorted with the rest."""
        top, used = self._layout.header_row, Area.of(sheet.used_range)
        headers = [*Area(sheet, top, 1, 1, used.last_column).formulas()[0], ""]
        column = headers.index("", max(self._layout.columns.values())) + 1
        if not Area(sheet, top, column, max(used.last_row - top + 1, 1)).is_blank():
            journal.insert_columns(sheet, column, 1)
        journal.write(Area(sheet, top, column), [[HEADER]], [TEXT])
        for table in sheet.tables:
            old = Area.of(table.range)
            if old.row == top and old.last_column == column - 1:
                table.resize(replace(old, width=old.width + 1).range)
                journal.on_failure(partial(table.resize, old.range))
        journal.afterwards(f"the new column of {self.name}", partial(_style, sheet, top, column))
        self._layout = replace(self._layout, columns={**self._layout.columns, FIELD: column})

    def _add_rows(
        self, sheet: xw.Sheet, row: int, values: Mapping[Key, int | None], journal: Journal
    ) -> None:
        columns, settings = self._layout.columns, self._settings
        first, last = min(columns.values()), max(columns.values())
        if not Area(sheet, row, first, len(values), last - first + 1).is_blank():
            journal.insert_rows(sheet, row, len(values))
        depots = [settings.dc_name if at == settings.direct_depot else at for _, at in values]
        cells: dict[str, list[Any]] = {
            "item": [item for item, _ in values],
            "depot": depots,
            FIELD: [*values.values()],
        }
        for field, column in cells.items():
            area = Area(sheet, row, columns[field], len(values))
            journal.write(area, [[cell] for cell in column], [None if field == FIELD else TEXT])
        grow_table(sheet, row + len(values) - 1, journal)

    def _blocks(self, values: Mapping[int, int | None]) -> Iterator[tuple[int, list[Any]]]:
        """Few writes for many cells: a block runs on through plain numbers and blanks."""
        top, cells = self._layout.header_row + 1, self._cells[FIELD][0]
        start, block = 0, list[Any]()
        for row in sorted(values):
            between = range(start + len(block), row) if block else range(0)
            gap = [cells[at - top] if cells else None for at in between]
            is_plain = all(cell is None or type(cell) is float for cell in gap)
            if not block or not is_plain or not self._formula_rows[FIELD].isdisjoint(between):
                if block:
                    yield start, block
                start, block, gap = row, [], []
            block += [*gap, values[row]]
        if block:
            yield start, block

    def _rows(self, key: Key) -> list[int]:
        """The key's row and its repeats, which would contradict it if they kept the old value."""
        first = self._first_rows[key]
        return self._repeats[self._codes[first - self._layout.header_row - 1]]

    @cached_property
    def _codes(self) -> list[tuple[str, ...]]:
        fields = ("item",) if self._spec is ITEMS else ("item", "depot")
        return list(zip(*(map(cell_text, self._cells[f][0]) for f in fields), strict=True))

    @cached_property
    def _repeats(self) -> dict[tuple[str, ...], list[int]]:
        rows = defaultdict(list)
        for row, codes in enumerate(self._codes, self._layout.header_row + 1):
            rows[codes].append(row)
        return rows

    @cached_property
    def _last_row(self) -> int:
        filled = (rows[-1] for codes, rows in self._repeats.items() if all(codes))
        return max(filled, default=self._layout.header_row)

    @cached_property
    def _cells(self) -> dict[str, tuple[list[Any], list[str]]]:
        """The values under a field's header, and what was typed there."""
        cells: dict[str, tuple[list[Any], list[str]]] = {}
        sheet, top = find_sheet(self._book, self.name), self._layout.header_row
        height = Area.of(sheet.used_range).last_row - top if sheet else 0
        for field in ("item", "depot", FIELD):
            cells[field] = [], []
            if sheet and height > 0 and field in self._layout.columns:
                area = Area(sheet, top + 1, self._layout.columns[field], height)
                cells[field] = [v for (v,) in area.values()], [f for (f,) in area.formulas()]
        return cells

    @cached_property
    def _formula_rows(self) -> dict[str, set[int]]:
        """A spilled formula shows only in its first cell, and may own any blank below it."""
        found = {}
        for field, (values, typed) in self._cells.items():
            cells = list(enumerate(zip(values, typed, strict=True), self._layout.header_row + 1))
            spills = any(value is not None and not text for _, (value, text) in cells)
            found[field] = {
                row
                for row, (value, text) in cells
                if is_formula(str(text).removeprefix("{"), str(value).removeprefix("{"))
                or (spills and not text)
            }
        return found


class CurrentCells:
    """Both sheets' columns: the DC's values are on Items, and the depots' on Stocking."""

    def __init__(self, book: xw.Book, data: Dataset) -> None:
        self._dc_name = data.settings.dc_name
        self._items = CurrentColumn(book, data, ITEMS)
        self.stocking = CurrentColumn(book, data, STOCKING)

    def column(self, key: Key) -> CurrentColumn:
        return self._items if key[1] == self._dc_name else self.stocking

    def write(self, values: Mapping[Key, int | None], journal: Journal) -> None:
        for column in (self._items, self.stocking):
            column.write({k: v for k, v in values.items() if self.column(k) is column}, journal)


def _runs(rows: Sequence[int]) -> Iterator[tuple[int, int]]:
    """The first row and the length of each run of adjacent rows."""
    for _, run in groupby(enumerate(rows), key=lambda pair: pair[1] - pair[0]):
        numbers = [row for _, row in run]
        yield numbers[0], len(numbers)


def _style(sheet: xw.Sheet, row: int, column: int) -> None:
    """The new header looks like its neighbour."""
    header, neighbour = Area(sheet, row, column).range, Area(sheet, row, column - 1).range
    header.font.bold, header.wrap_text = neighbour.font.bold, True
    if neighbour.color:
        header.color, header.font.color = neighbour.color, neighbour.font.color
    header.column_width = ITEMS.column(FIELD).width
