"""Notes typed next to a result table, which Excel makes a column of that table.

A note stays with its row, wherever that moves. If the row is gone, it goes to the sheet Kept notes.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any

import pandas as pd

from planner.excel.live.area import Area
from planner.excel.live.journal import Journal
from planner.excel.live.reading import is_formula
from planner.sheets.sheet import Column, Sheet, Table

RowKey = tuple[tuple[str, ...], int]
KEPT_NOTES = "Kept notes"
_COLUMNS = (
    Column("Sheet", width=18, help="The result sheet where the note was typed."),
    Column("Row", width=36, help="The row that it stood beside, which a later run no longer had."),
    Column("Column", width=18, help="The header above it."),
    Column("Note", width=70, help="What was typed.", wrap=True),
)


@dataclass(frozen=True)
class UserColumn:
    header: str
    area: Area
    values: list[Any]
    formulas: int

    @classmethod
    def read(cls, header: str, area: Area) -> "UserColumn":
        values = [row[0] for row in area.values()]
        typed = (row[0] for row in area.formulas())
        return cls(header, area, values, sum(map(is_formula, typed, values)))

    def follow(self, old: list[RowKey], new: list[RowKey], journal: Journal) -> list[list[str]]:
        """Move each note to its row's new place. Returns those whose row is gone."""
        height = max(len(new), 1)
        if self.formulas:  # they stay in place; Excel itself extends a calculated column
            if self.formulas == self.area.height > height:
                surplus = self.area.height - height
                journal.clear(replace(self.area, row=self.area.row + height, height=surplus))
            return []
        notes = {key: v for key, v in zip(old, self.values, strict=True) if v is not None}
        if not notes or old == new:
            return []
        area = replace(self.area, height=max(height, self.area.height))
        moved = [[notes.pop(key, None)] for key in new]
        journal.write(area, moved + [[None]] * (area.height - len(moved)))
        sheet = area.sheet.name
        return [[sheet, ", ".join(key[0]), self.header, text_of(v)] for key, v in notes.items()]


def key_columns(table: Table) -> list[str]:
    """The columns that tell which row is which."""
    names = [column.name for column in table.columns]
    for keys in (["Item", "Location"], ["Item", "From", "To", "When"]):
        if set(keys) <= set(names):
            return keys
    leading = takewhile(lambda column: column.kind == "text" and not column.editable, table.columns)
    return [column.name for column in leading] or names[:1]


def row_keys(rows: Sequence[Sequence[Any]], positions: Sequence[int]) -> list[RowKey]:
    """Each row's texts at `positions`, and how many rows before it had the same."""
    seen: Counter[tuple[str, ...]] = Counter()
    keys = []
    for row in rows:
        texts = tuple(text_of(row[position]) for position in positions)
        keys.append((texts, seen[texts]))
        seen[texts] += 1
    return keys


def text_of(value: Any) -> str:
    if value is None:
        return ""
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def kept_notes_sheet(rows: Sequence[Sequence[str]]) -> Sheet:
    data = pd.DataFrame(rows, columns=[column.name for column in _COLUMNS])
    return Sheet(KEPT_NOTES, (Table("KeptNotes", _COLUMNS, data),))
