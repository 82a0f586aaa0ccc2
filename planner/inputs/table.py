"""Finds the table on a raw sheet: its header row, its columns and the rows that hold data."""

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from planner.inputs.headers import IGNORE, Match, match_name
from planner.inputs.names import name_key, quoted
from planner.inputs.raw import Cells, Indices, Mask, RawSheet, cell_address
from planner.inputs.schema import InputSheet
from planner.inputs.values.numbers import read_duration, read_number
from planner.inputs.values.parse import NUMERIC_KINDS, is_blank_or_error

HEADER_SEARCH_ROWS = 100
_MANY_TEXTS = 5
_GUESSED = 10_000
"""The rank of a column that no header of ours names."""


class Use(NamedTuple):
    """What a column is read as, and why, in the words of the sheet Columns."""

    read_as: str
    why: str


@dataclass(frozen=True)
class Layout:
    """Where a table is: its sheet's own name, and its header row and columns, counted from 1."""

    sheet: str
    header_row: int
    columns: Mapping[str, int]

    def cell(self, field: str, row: int) -> str:
        """The address of a field in a row, or "" if the sheet lacks that column or row (0)."""
        return cell_address(int(row), self.columns[field]) if row and field in self.columns else ""


@dataclass(frozen=True)
class Habits:
    """How the source's other sheets are written. Each is worked out only if it is needed."""

    decimal_mark: Callable[[], str] = str
    date_order: Callable[[], str] = str


@dataclass(frozen=True, eq=False)
class InputTable:
    """The part of a raw sheet below its header. Positions count within the raw sheet, from 0."""

    spec: InputSheet
    raw: RawSheet
    header: int
    matches: Mapping[int, Match]
    """Every header that is understood, by its column."""
    positions: Mapping[str, int]
    """The column that is read for each field."""
    rows: Indices
    habits: Habits = Habits()
    passed_over: Mapping[int, Use | None] = dataclasses.field(default_factory=dict)
    """Columns that need no message: Column names ignores them, or they are read another way.
    None stands for a column that another table on the same sheet reads."""
    rewritten: Mapping[str, Cells] = dataclasses.field(default_factory=dict)
    """Whole columns that stand in for those of the raw sheet, such as with blanks filled in."""

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def name(self) -> str:
        return self.raw.name

    @cached_property
    def headers(self) -> list[Any]:
        return self.raw.row(self.header) if self.raw.height and self.header >= 0 else []

    @property
    def missing(self) -> list[str]:
        """The required headers that were not found."""
        return [c.header for c in self.spec.columns if c.required and c.field not in self.positions]

    @property
    def row_numbers(self) -> Indices:
        return self.rows + self.raw.first_row

    @property
    def layout(self) -> Layout:
        columns = {field: at + self.raw.first_column for field, at in self.positions.items()}
        return Layout(self.name, self.header + self.raw.first_row, columns)

    def cells(self, field: str) -> Cells:
        """A field's cells in the rows of data; all blank if the sheet lacks that column."""
        if field not in self.positions:
            return Cells.blank(len(self))
        if field in self.rewritten:
            return self.rewritten[field].take(self.rows)
        return self.cells_at(self.positions[field])

    def cells_at(self, column: int) -> Cells:
        return self.raw.columns[column].take(self.rows)

    def header_of(self, field: str) -> str:
        """What the sheet calls a field."""
        if self.header < 0 or field not in self.positions:
            return ""
        return str(self.raw.columns[self.positions[field]][self.header] or "")

    @property
    def unread(self) -> dict[int, Any]:
        """The headers that are not understood, by their column. A blank one is None."""
        read = self.matches.keys() | self.passed_over.keys()
        return {at: header for at, header in enumerate(self.headers) if at not in read}

    def with_cells(self, field: str, cells: Cells) -> Self:
        """The table with other cells for a field, in its rows of data."""
        index = np.zeros(self.raw.height, np.int32)
        index[self.rows] = cells.index
        return replace(self, rewritten={**self.rewritten, field: Cells(cells.values, index)})

    def reading(self, column: int, field: str, unit: float = 0.0, guess: str = "") -> Self:
        """The table with a column read as this field, and as no other.

        `unit` is the days in its unit of time. `guess` says why, if its header did not decide.
        """
        positions = {name: at for name, at in self.positions.items() if at != column}
        known = self.matches.get(column, Match(field, _GUESSED))
        rank = max(known.rank, 2) if guess else known.rank
        matches = {**self.matches, column: Match(field, rank, unit, guess or known.guess)}
        return replace(self, matches=matches, positions={**positions, field: column})

    def not_reading(self, column: int) -> Self:
        """The table with a column among the unread ones, although its header is understood."""
        matches = {at: match for at, match in self.matches.items() if at != column}
        positions = {field: at for field, at in self.positions.items() if at != column}
        return replace(self, matches=matches, positions=positions)

    def passing_over(self, columns: Iterable[int], use: Use | None) -> Self:
        return replace(self, passed_over={**self.passed_over, **dict.fromkeys(columns, use)})

    def columns_of(self, field: str) -> list[int]:
        """All the columns whose header stands for a field, from left to right."""
        return sorted(at for at, match in self.matches.items() if match.field == field)

    def is_named(self, column: int) -> bool:
        """Whether the user named a column: with a header of the template, or in Column names."""
        match = self.matches[column]
        return match.rank < 0 or (match.rank <= 1 and match.field in self.spec.fields())

    def column_name(self, column: int) -> str:
        """A column's header for a message, or "column F" if it has none."""
        if (header := self.headers[column]) is None:
            return f"column {self.address(0, column).rstrip('0123456789')}"
        return quoted(header)[1:-1]

    def cell(self, field: str, index: int) -> str:
        """The address of a field in the row of data with this index."""
        if field not in self.positions:
            return ""
        return self.address(int(self.rows[index]), self.positions[field])

    def address(self, row: int, column: int) -> str:
        return cell_address(row + self.raw.first_row, column + self.raw.first_column)

    def numbers_of(self, field: str) -> tuple[Indices, Indices]:
        """The row and the column on the sheet of each of a field's cells."""
        return self.row_numbers, np.full(len(self), self.layout.columns.get(field, 1))

    def only(self, keep: Mask) -> Self:
        return replace(self, rows=self.rows[keep])


def find_table(
    raw: RawSheet, spec: InputSheet, own_names: Mapping[str, str] | None = None
) -> InputTable:
    """The table under the row that is most like the header. See `missing` before using it.

    Titles above the header, empty rows and repeats of the header are left out.
    """
    required = {column.field for column in spec.columns if column.required}
    columns = spec.all_columns
    best: tuple[tuple[int, int], int, dict[int, Match]] = ((-1, -1), 0, {})
    for row in top_rows(raw):
        found = (match_name(cell, columns, own_names) for cell in raw.row(row))
        matches = {at: match for at, match in enumerate(found) if match}
        fields = {match.field for match in matches.values()}
        if (score := (len(fields & required), len(fields))) > best[0]:
            best = score, row, matches
        if required <= fields and len(fields) > 1:
            break
    return table_at(raw, spec, *best[1:], own_names)


def table_at(
    raw: RawSheet,
    spec: InputSheet,
    header: int,
    matches: dict[int, Match],
    own_names: Mapping[str, str] | None,
) -> InputTable:
    """The table whose header is in row `header`, given what each of its headers `matches`.

    Of several columns for one field, the best named that is not empty is read.
    A column of words is not read for numbers, as SAP's Lot size with its keys FX and EX.
    """
    misfits = {at for at in matches if _holds_words(raw.columns[at], header, matches[at], spec)}
    with_numbers = {match.field for at, match in matches.items() if at not in misfits}
    matches = {
        at: match
        for at, match in matches.items()
        if at not in misfits or match.field in with_numbers or spec.column(match.field).required
    }

    def preference(at: int) -> tuple[bool, bool, bool, int, int]:
        rank, is_empty = matches[at].rank, not raw.columns[at].index[header + 1 :].any()
        return rank >= 0, at in misfits, is_empty, rank, at

    positions = {matches[at].field: at for at in sorted(matches, key=preference, reverse=True)}
    headers = enumerate(raw.row(header) if own_names and raw.height else ())
    ignored = {
        at: Use("not read", "your setting Column names")
        for at, text in headers
        if (own_names or {}).get(name_key(text)) == IGNORE
    }
    ours = [positions[column.field] for column in spec.columns if column.field in positions]
    rows = _data_rows(raw, header, ours)
    return InputTable(spec, raw, header, matches, positions, rows, passed_over=ignored)


def _holds_words(column: Cells, header: int, match: Match, spec: InputSheet) -> bool:
    """Whether a column for numbers has none. Under our own header, a few words are faults."""
    if spec.column(match.field).kind not in NUMERIC_KINDS:
        return False
    index = column.index[header + 1 :]
    index, words = index[index > 0], 0
    for at in pd.unique(index[:10_000]).tolist():
        value = column.values[at]
        if is_blank_or_error(value):
            continue
        if not isinstance(value, str) or read_number(value) or read_duration(value) is not None:
            return False
        words += 1
    return words > 0 and (match.rank > 1 or len(index) >= _MANY_TEXTS)


def filled_cells(raw: RawSheet) -> Indices:
    """The number of cells that each row fills."""
    counts = np.zeros(raw.height, np.int32)
    for column in raw.columns:
        counts += column.filled
    return counts


def top_rows(raw: RawSheet) -> Iterator[int]:
    yield from np.flatnonzero(filled_cells(raw))[:HEADER_SEARCH_ROWS].tolist()


def _data_rows(raw: RawSheet, header: int, columns: list[int]) -> Indices:
    keep = filled_cells(raw) > 0
    keep[: header + 1] = False
    repeats = np.zeros(raw.height, np.int32)
    for column in (raw.columns[at] for at in columns):
        key, start = name_key(column[header]), str(column[header]).strip()[:1].casefold()
        starts = (start, start.upper(), " ")
        same = [
            isinstance(v, str) and v.startswith(starts) and name_key(v) == key
            for v in column.values
        ]
        repeats += column.spread(same, bool)
    return np.flatnonzero(keep & (repeats < 2))
