"""The Exclusions sheet: demand that the planner wants left out."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.inputs.cleaning.depots import KnownDepots
from planner.inputs.cleaning.groups import is_only_total
from planner.inputs.cleaning.rows import leave_out, typed_columns
from planner.inputs.columns import parse_column
from planner.inputs.dataset import empty_gaps
from planner.inputs.limits import FIRST_YEAR, LAST_YEAR
from planner.inputs.lines import Lines
from planner.inputs.log import Log
from planner.inputs.names import counted, did_you_mean, quoted
from planner.inputs.raw import Cells, Indices, Mask
from planner.inputs.table import InputTable
from planner.inputs.values.codes import CodeBook, cell_text
from planner.inputs.values.periods import MONTH, Period, read_period, read_year
from planner.settings import Settings

_FIRST, _LAST = np.datetime64(date(FIRST_YEAR, 1, 1)), np.datetime64(date(LAST_YEAR, 12, 31))


@dataclass
class Exclusion:
    """A row of the sheet. `item` and `depot` are "" for any. `lines` counts what it left out."""

    index: int
    item: str
    depot: str
    start: np.datetime64
    end: np.datetime64
    least: float
    lines: int = 0

    @property
    def is_dated(self) -> bool:
        return bool(self.start > _FIRST or self.end < _LAST)


class Exclusions:
    """Rows without a quantity are applied before the lines are checked, so they may name an item
    or a place that is on no other sheet. The others wait until the quantities are known.
    """

    def __init__(
        self,
        table: InputTable,
        items: pd.DataFrame,
        book: CodeBook,
        depots: KnownDepots,
        settings: Settings,
        log: Log,
    ) -> None:
        self._table, self._book, self._depots, self._log = table, book, depots, log
        self._rows = self._read(settings) if len(table) else []
        replaced = items[items["replaced_by"] != ""] if self._rows else items[:0]
        self._successors = dict(zip(replaced["item"], replaced["replaced_by"], strict=True))

    def applied_to(self, table: InputTable, settings: Settings) -> InputTable:
        """A Demand sheet without the lines that fit a row with no Quantity from."""
        rows = [row for row in self._rows if not row.least]
        if not rows:
            return table
        days = parse_column(table, "date", settings, Log()).days()
        places = table.cells("depot")
        if "depot" not in table.positions:
            only = (self._depots.names or [settings.dc_name])[0]
            places = Cells([None, only], np.ones(len(table), np.int32))
        return table.only(~self._fitting(rows, table.cells("item"), places, days, None))

    def applied_to_stocking(self, table: InputTable) -> InputTable:
        """Stocking without the items and places that are left out whole, and on no other sheet."""
        rows = [r for r in self._rows if not (r.least or r.is_dated) and self._unknown(r)]
        if not rows:
            return table
        days = np.full(len(table), _FIRST)
        fits = self._fitting(
            [replace(row) for row in rows], table.cells("item"), table.cells("depot"), days, None
        )
        return leave_out(table, fits, "that Exclusions lists", self._log)

    def applied_to_lines(self, lines: Lines) -> Lines:
        """The lines without those that fit a row with a Quantity from."""
        rows = [row for row in self._rows if row.least]
        if not rows:
            return lines
        items, places = (Cells.of(lines.frame[name].tolist()) for name in ("item", "depot"))
        days, sizes = lines.frame["date"].to_numpy(), np.abs(lines.quantity)
        return lines.only(~self._fitting(rows, items, places, days, sizes))

    def gaps(self) -> pd.DataFrame:
        """`Dataset.gaps`: the periods in which demand is unknown, rather than nil."""
        gaps = [
            (self._successors.get(row.item, row.item), row.depot, row.start, row.end)
            for row in self._rows
            if row.is_dated and not row.least and not self._unknown(row)
        ]
        blank = empty_gaps()
        return pd.DataFrame(gaps, columns=blank.columns).astype(blank.dtypes) if gaps else blank

    def report(self) -> None:
        """Says what each row did. One that fits no line may have a slip in it."""
        table = self._table
        for row in self._rows:
            place = (
                table.name,
                table.address(int(table.rows[row.index]), min(table.positions.values())),
            )
            if not row.lines and (unknown := self._unknown(row)):
                self._log.warn(f"this row leaves out nothing: {unknown}", *place, kind="unknown")
            elif not row.lines and row.least:
                self._log.note("this row fits no line of Demand", *place)
        if total := sum(row.lines for row in self._rows):
            self._log.note(f"left out: {counted(total, 'line')} of Demand", table.name)

    def _read(self, settings: Settings) -> list[Exclusion]:
        table, log = _with_whole_periods(self._table), self._log
        is_total = table.cells("item").where(lambda v: is_only_total(v) and not self._book.find(v))
        table = self._table = leave_out(table, is_total, "with a total", log)
        codes = table.cells("item")
        owners = codes.mapped([self._book.find(code) for code in codes.values])
        fields = ("item", "depot", "start", "end", "date", "least_quantity")
        columns, bad = typed_columns(table, fields, owners, settings, log)
        rows = []
        for index in np.flatnonzero(~bad).tolist():
            item, depot, start, end, day, least = (columns[field][index] for field in fields)
            start = next(one for one in (start, day, _FIRST) if not np.isnat(one))
            end = next(one for one in (end, day, _LAST) if not np.isnat(one))
            item, depot = self._item(item), self._depot(depot)
            row = Exclusion(index, item, depot, start, end, float(np.nan_to_num(least)))
            if start > end:
                message = "From is after To, so this row leaves out nothing; correct the dates"
                log.error(message, table.name, table.cell("start", index), owners[index] or "")
            elif item or depot or row.is_dated or row.least:
                rows.append(row)
        return rows

    def _item(self, cell: object) -> str:
        return self._book.find(cell) or cell_text(cell)

    def _depot(self, cell: object) -> str:
        return self._depots.find(cell) or cell_text(cell)

    def _unknown(self, row: Exclusion) -> str:
        if row.item and row.item not in self._book:
            return (
                f"there is no item {quoted(row.item)}{did_you_mean(self._book.suggest(row.item))}"
            )
        if row.depot and not self._depots.knows(row.depot):
            return f"there is no depot {quoted(row.depot)}"
        return ""

    def _fitting(
        self,
        rows: list[Exclusion],
        items: Cells,
        places: Cells,
        days: NDArray[np.datetime64],
        sizes: NDArray[np.float64] | None,
    ) -> Mask:
        """A row that names a part also holds for the parts that it replaces."""
        item_names, depot_names = (
            CodeBook(filter(None, names))
            for names in zip(*((r.item, r.depot) for r in rows), strict=True)
        )
        lines_of: dict[str | None, list[Indices]] = defaultdict(list, {"": [np.arange(len(days))]})
        order = np.argsort(items.index, kind="stable")
        groups = np.split(order, np.cumsum(np.bincount(items.index, minlength=len(items.values))))
        for code, group in zip(map(self._item, items.values), groups, strict=False):
            named = code if code in self._book else item_names.find(code)
            for name in {named, self._successors.get(code)} - {None, ""}:
                lines_of[name].append(group)
        depots = np.array([depot_names.find(self._depot(value)) for value in places.values], object)
        found = np.zeros(len(days), bool)
        for row in rows:
            at = np.concatenate(lines_of[row.item] or [order[:0]])
            if row.depot:
                at = at[(depots == row.depot)[places.index[at]]]
            if row.is_dated:
                at = at[(days[at] >= row.start) & (days[at] <= row.end)]
            if sizes is not None:
                at = at[sizes[at] >= row.least - 1e-9]
            row.lines += int((~found[at]).sum())
            found[at] = True
        return found


def _with_whole_periods(table: InputTable) -> InputTable:
    """From 2024-03 is the month's first day, and To 2024-03 its last. So it is with a year."""

    def day(cell: object, side: int) -> object:
        period = read_period(cell)
        if year := read_year(cell):
            period = Period(MONTH, year, (1, 12)[side])
        return span[side] if period and (span := period.span(period.kind or MONTH)) else cell

    for side, field in enumerate(("start", "end")):
        if field in table.positions:
            cells = table.cells(field)
            table = table.with_cells(field, cells.mapped([day(v, side) for v in cells.values]))
    return table
