"""What a workflow returns."""

from __future__ import annotations

import logging
import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from planner.inputs.names import counted
from planner.problems import SEVERITIES, Problem
from planner.sheets.sheet import Sheet, Table


def _save_alone(sheets: Sequence[Sheet], path: Path) -> list[str]:
    from planner.sheets.saving import save_sheets

    return save_sheets(sheets, path)


class _Totals(dict[str, float]):
    """Totals by name. Those in `deferred` take long, and are worked out when they are asked for."""

    def __init__(self, deferred: Mapping[str, Callable[[], float]]) -> None:
        super().__init__()
        self._deferred = deferred

    def __missing__(self, name: str) -> float:
        return self._deferred[name]()

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or name in self._deferred

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default  # noqa: SIM401

    def __reduce__(self) -> tuple[type, tuple[dict[str, float]]]:
        return dict, (dict(self),)


@dataclass(frozen=True, eq=False, repr=False)
class Report(Mapping[str, pd.DataFrame]):
    """The results of one run: a DataFrame by the name of each sheet, and of each further table.

    `problems` is all that was found, and `headline` what the command prints, as (label, text).

    >>> import planner
    >>> report = planner.plan(planner.example_tables(), items="FL-1001")
    >>> "Reorder points" in report
    True
    >>> report["Reorder points"]["Location"][0]
    'DC'
    >>> report.totals["Items planned"]
    1
    """

    sheets: tuple[Sheet, ...]
    problems: tuple[Problem, ...] = ()
    headline: tuple[tuple[str, str], ...] = ()
    saver: Callable[[Sequence[Sheet], Path], list[str]] = field(default=_save_alone, kw_only=True)
    """Sheets know no workflow, so the API hands in the function that knows the run's inputs."""
    deferred: Mapping[str, Callable[[], float]] = field(default_factory=dict, kw_only=True)
    """Totals that are on no sheet, and that `totals` works out only when asked for by name."""

    __eq__, __hash__ = object.__eq__, object.__hash__  # a Mapping would compare its DataFrames

    def __getstate__(self) -> dict[str, Any]:
        """The deferred totals need the run's input, so they are not pickled."""
        return self.__dict__ | {"deferred": {}}

    def __getitem__(self, name: str) -> pd.DataFrame:
        """A table by its own name, or the first table of the sheet with this name."""
        if (table := self._tables().get(name)) is None:
            raise KeyError(f"no result named {name!r}; there are: {', '.join(self)}")
        return table.data[[column.name for column in table.columns]].reset_index(drop=True)

    def __iter__(self) -> Iterator[str]:
        """Each table that people see, once: a sheet's first table goes by the sheet's name."""
        shown = [sheet for sheet in self.sheets if not sheet.hidden]
        further = (table.name for sheet in shown for table in sheet.tables[1:])
        return iter(dict.fromkeys([*(sheet.name for sheet in shown), *further]))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        sheets = ", ".join(sheet.name for sheet in self.sheets if not sheet.hidden)
        counts = Counter(problem.severity for problem in self.problems)
        found = ", ".join(counted(counts[one], one) for one in SEVERITIES if counts[one])
        return f"<Report: {sheets}; {found or 'no problems'}>"

    @property
    def totals(self) -> dict[str, float]:
        """The run's totals as numbers, by their labels on the sheets. Shares are from 0 to 1."""
        totals = _Totals(self.deferred)
        for table in (table for sheet in self.sheets for table in sheet.tables):
            if [column.name for column in table.columns][:2] != ["Figure", "Value"]:
                continue
            values = pd.to_numeric(table.data["Value"], errors="coerce").astype(float)
            kinds = table.row_kinds or (table.columns[1].kind,) * len(values)
            for label, value, kind in zip(table.data["Figure"], values, kinds, strict=True):
                is_count = kind == "integer" and value.is_integer()
                if kind not in ("text", "date"):
                    totals.setdefault(label, int(value) if is_count else value)
        return totals

    @property
    def exit_code(self) -> int:
        """0 if every item was done, 1 if something was skipped."""
        return int(any(problem.severity == "error" for problem in self.problems))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a results workbook if `path` ends in .xlsx, or else a folder of CSV files.

        Raises PlannerError if `path` is the run's input, or is open in Excel. A review that is
        there stays, and a file that someone changed is kept as a copy. The logger "planner" warns
        of each such copy, and of what is left or removed of earlier results.
        """
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"path must be the name of a file or folder, not {path!r}")
        for notice in self.saver(self.sheets, Path(path)):
            logging.getLogger("planner").warning(notice)

    def _tables(self) -> dict[str, Table]:
        tables = {table.name: table for sheet in self.sheets for table in sheet.tables}
        return tables | {sheet.name: sheet.tables[0] for sheet in self.sheets}
