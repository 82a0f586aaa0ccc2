"""Finds the table on a raw sheet: its header row, its columns and the rows that hold data."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from planner.inputs.headers import Match, match_name
from planner.inputs.names import name_key
from planner.inputs.raw import Cells, Indices, Mask, RawSheet, cell_address
from planner.inputs.schema import InputSheet

HEADER_SEARCH_ROWS = 100


@dataclass(frozen=True)
class Layout:
    """Where a table is: its sheet's own name, and its header row and columns, counted from 1."""

    sheet: str
    header_row: int
    columns: Mapping[str, int]

    def cell(self, field: str, row: int) -> str:
        """The address of a field in a row, or "" if the sheet lacks that column."""
        return cell_address(int(row), self.columns[field]) if field in self.columns else ""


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
    usual_mark: str = ""
    """The decimal mark that other files of the same source have."""

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def name(self) -> str:
        return self.raw.name

    @property
    def headers(self) -> list[Any]:
        return self.raw.row(self.header) if self.raw.height else []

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
        return self.raw.columns[self.positions[field]].take(self.rows)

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

    def only(self, keep: Mask) -> "InputTable":
        return replace(self, rows=self.rows[keep])


def find_table(
    raw: RawSheet, spec: InputSheet, own_names: Mapping[str, str] | None = None
) -> InputTable:
    """The table under the row that is most like the header. See `missing` before using it.

    Titles above the header, empty rows and repeats of the header are left out.
    """
    required = {column.field for column in spec.columns if column.required}
    best: tuple[tuple[int, int], int, dict[int, Match]] = ((-1, -1), 0, {})
    for row in top_rows(raw):
        found = (match_name(cell, spec.columns, own_names) for cell in raw.row(row))
        matches = {at: match for at, match in enumerate(found) if match}
        fields = {match.field for match in matches.values()}
        if (score := (len(fields & required), len(fields))) > best[0]:
            best = score, row, matches
        if required <= fields and len(fields) > 1:
            break
    return table_at(raw, spec, *best[1:])


def table_at(raw: RawSheet, spec: InputSheet, header: int, matches: dict[int, Match]) -> InputTable:
    """Of several columns for one field, the best named that is not empty is read."""

    def claim(at: int) -> tuple[bool, bool, int, int]:
        rank, is_empty = matches[at].rank, not raw.columns[at].index[header + 1 :].any()
        return rank >= 0, is_empty, rank, at

    positions = {matches[at].field: at for at in sorted(matches, key=claim, reverse=True)}
    return InputTable(spec, raw, header, matches, positions, _data_rows(raw, header, positions))


def filled_cells(raw: RawSheet) -> Indices:
    """The number of cells that each row fills."""
    counts = np.zeros(raw.height, np.int32)
    for column in raw.columns:
        counts += column.filled
    return counts


def top_rows(raw: RawSheet) -> Iterator[int]:
    yield from np.flatnonzero(filled_cells(raw))[:HEADER_SEARCH_ROWS].tolist()


def _data_rows(raw: RawSheet, header: int, positions: Mapping[str, int]) -> Indices:
    keep = filled_cells(raw) > 0
    keep[: header + 1] = False
    repeats = np.zeros(raw.height, np.int32)
    for at in positions.values():
        column = raw.columns[at]
        key = name_key(column[header])
        start = str(column[header]).strip()[:1].casefold()
        same = [
            isinstance(v, str) and v.strip()[:1].casefold() == start and name_key(v) == key
            for v in column.values
        ]
        repeats += column.spread(same, bool)
    return np.flatnonzero(keep & (repeats < 2))
