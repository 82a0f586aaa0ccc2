"""Where a sheet's tables and charts go. Rows and columns count from 0."""

from dataclasses import dataclass
from typing import Any

from planner.sheets.sheet import Kind, Sheet, Table

SHEET_ROWS = 1_048_576
CHART_WIDTH, CHART_HEIGHT = 620, 340  # pixels
CHART_GAP = 16


@dataclass(frozen=True)
class Place:
    """A table's rows. An empty table keeps one blank row, because Excel requires one."""

    table: Table
    header_row: int

    @property
    def last_row(self) -> int:
        return self.header_row + max(len(self.table.data), 1)

    @property
    def shows_title(self) -> bool:
        """Whether the table's title stands in the row above its header."""
        return bool(self.table.title) and self.header_row > 0

    def indent(self, index: int) -> int:
        """1 for a column of text that would otherwise touch the numbers to its left."""
        columns = self.table.columns
        left = [column.kind for column in columns[:index] if column.width]
        return int(columns[index].kind == "text" and left[-1:] not in ([], ["text"]))

    def column(self, name: str) -> int:
        return [column.name for column in self.table.columns].index(name)


def place_tables(sheet: Sheet) -> dict[str, Place]:
    """Each table's place, by its name."""
    row = 2 + len(sheet.lines) if sheet.title else 0
    places = {}
    for table in sheet.tables:
        place = places[table.name] = Place(table, row + bool(row and table.title))
        row = place.last_row + 2
    return places


def is_text(value: Any, kind: Kind) -> bool:
    """Whether a filled cell is written as text. Excel has no number for infinity."""
    return isinstance(value, str) or kind == "text" or (kind != "date" and value - value != 0)


def column_widths(sheet: Sheet) -> list[float]:
    """The width of each column in use: the largest that any of the tables asks for."""
    count = max(len(table.columns) for table in sheet.tables)
    return [
        max(table.columns[index].width for table in sheet.tables if index < len(table.columns))
        for index in range(count)
    ]


def chart_column(sheet: Sheet) -> int:
    """The column where the charts start, one below the other."""
    return len(column_widths(sheet)) + 1
