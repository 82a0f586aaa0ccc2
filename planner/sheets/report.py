"""What a workflow returns."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING

from planner.problems import Problem
from planner.sheets.sheet import Sheet

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Report:
    """The result sheets of one run, its problems, and its headline figures as (label, text)."""

    sheets: tuple[Sheet, ...]
    problems: tuple[Problem, ...] = ()
    headline: tuple[tuple[str, str], ...] = ()

    def __getitem__(self, name: str) -> pd.DataFrame:
        """A table by its own name, or the first table of the sheet with this name."""
        tables = {table.name: table for sheet in self.sheets for table in sheet.tables}
        tables |= {sheet.name: sheet.tables[0] for sheet in self.sheets}
        if name not in tables:
            raise KeyError(f"no result named {name!r}; there are: {', '.join(tables)}")
        table = tables[name]
        return table.data[[column.name for column in table.columns]].reset_index(drop=True)

    @property
    def exit_code(self) -> int:
        """0 if every item was done, 1 if something was skipped."""
        return int(any(problem.severity == "error" for problem in self.problems))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a results workbook if `path` ends in .xlsx, or else a folder of CSV files."""
        from planner.sheets.files import save_sheets

        save_sheets(self.sheets, path)
