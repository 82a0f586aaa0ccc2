"""History with a column for each month, turned into a line for each filled cell."""

from calendar import monthrange
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.inputs.headers import Match, match_name
from planner.inputs.log import Log
from planner.inputs.names import counted, quoted
from planner.inputs.raw import Cells, Indices, RawSheet
from planner.inputs.schema import DEMAND
from planner.inputs.table import InputTable, table_at, top_rows
from planner.inputs.values.dates import ORDERS, date_readings, read_month
from planner.settings import Settings

_KEYS = ("item", "depot", "movement_type")
_KEY_COLUMNS = tuple(DEMAND.column(field) for field in _KEYS)


@dataclass(frozen=True, eq=False, kw_only=True)
class PeriodLines(InputTable):
    """Lines made from the cells of `source`, each from one of its `source_rows` and columns."""

    source: InputTable
    source_rows: Indices
    source_columns: Indices
    span: tuple[date, date]

    def address(self, row: int, column: int) -> str:
        own = self.source.positions.get(self.matches[column].field, self.source_columns[row])
        return self.source.address(int(self.source_rows[row]), int(own))

    def numbers_of(self, field: str) -> tuple[Indices, Indices]:
        raw = self.source.raw
        rows, columns = self.source_rows[self.rows], self.source_columns[self.rows]
        return rows + raw.first_row, columns + raw.first_column


def find_monthly(raw: RawSheet, own_names: Mapping[str, str]) -> InputTable | None:
    """The table under the first row that names the item and several periods."""
    for row in top_rows(raw):
        cells = raw.row(row)
        found = {at: match_name(cell, _KEY_COLUMNS, own_names) for at, cell in enumerate(cells)}
        matches = {at: match for at, match in found.items() if match}
        if any(m.field == "item" for m in matches.values()) and sum(map(_is_period, cells)) > 1:
            return table_at(raw, DEMAND, row, matches)
    return None


def period_columns(table: InputTable) -> list[int]:
    """The columns that hold a period each; none in a table of order lines."""
    if "item" not in table.positions or {"date", "quantity"} & table.positions.keys():
        return []
    columns = [at for at, header in enumerate(table.headers) if _is_period(header)]
    return columns if len(columns) > 1 else []


def unfold(table: InputTable, settings: Settings, log: Log) -> PeriodLines:
    periods = _periods(table, settings, log)
    _warn_of_strangers(table, list(periods), log)
    cells = {at: table.raw.columns[at].take(table.rows) for at in periods}
    shows_zeros = any(map(_is_zero, (v for column in cells.values() for v in column.values)))
    while (
        shows_zeros
        and len(periods) > 1
        and not cells[max(periods, key=periods.__getitem__)].filled.any()
    ):
        first, _ = periods.pop(at := max(periods, key=periods.__getitem__))
        log.note(f"left out: the empty column for {first}", table.name, _header_cell(table, at))
    used = {
        at: np.flatnonzero(
            cells[at].spread([not (v is None or _is_zero(v)) for v in cells[at].values], bool)
        )
        for at in periods
    }
    rows = table.rows[np.concatenate(list(used.values()))]
    which = np.repeat(np.arange(len(used)), [len(indices) for indices in used.values()])
    columns = {f: table.raw.columns[table.positions[f]].take(rows) for f in table.positions}
    columns["date"] = Cells([None, *(first for first, _ in periods.values())], which + 1)
    columns["quantity"] = Cells.joined([cells[at].take(used[at]) for at in periods])
    span = min(periods.values())[0], max(periods.values())[1]
    length = (span[1] - span[0]).days / len(periods)
    period = "month" if length > 27 else "column"
    log.note(
        f"read {counted(len(periods), period)}, from {span[0]} to {span[1]}; a {period}'s total "
        "counts as one order, which overstates the order sizes of parts that sell more often",
        table.name,
    )
    return PeriodLines(
        DEMAND,
        RawSheet(table.name, tuple(columns.values()), delimiter=table.raw.delimiter),
        -1,
        {at: Match(field, 0) for at, field in enumerate(columns)},
        {field: at for at, field in enumerate(columns)},
        np.arange(len(rows)),
        table.usual_mark,
        source=table,
        source_rows=rows,
        source_columns=np.array(list(periods))[which],
        span=span,
    )


def month_end(day: date) -> date:
    return day.replace(day=monthrange(day.year, day.month)[1])


def _is_period(header: object) -> bool:
    return bool(read_month(header) or date_readings(header))


def _is_zero(value: object) -> bool:
    return value in (0, "0", "-", "0.0", "0,0", "0.00", "0,00")


def _header_cell(table: InputTable, at: int) -> str:
    return table.address(table.header, at)


def _periods(table: InputTable, settings: Settings, log: Log) -> dict[int, tuple[date, date]]:
    """The first and the last day of each column: months if they can be, else weeks or days."""
    columns, headers = period_columns(table), table.headers
    readings = [
        dict.fromkeys(ORDERS, month)
        if (month := read_month(headers[at]))
        else date_readings(headers[at], table.raw.date1904)
        for at in columns
    ]
    orders = [settings.date_order] if settings.date_order else ORDERS
    candidates = [
        [r[order] for r in readings] for order in orders if all(order in r for r in readings)
    ]
    if not candidates:
        log.fatal("the dates in the header fit no one Date order; correct them", table.name)
        log.stop_if_fatal()
    candidates += [_with_day_as_year(days) for days in candidates]
    for days in sorted(candidates, key=_irregularity):
        if _irregularity(days) < np.inf:
            _warn_of_gaps(table, days, log)
            spans = [(day.replace(day=1), month_end(day)) for day in days]
            return dict(zip(columns, spans, strict=True))
    days = min(candidates, key=lambda days: len(set(np.diff(sorted(days)))))
    steps = {(later - day).days for day, later in pairwise(sorted(days))}
    if len(steps) > 2 or 0 in steps or min(steps) > 27:
        months = [day.replace(day=1) for day in days]
        at = columns[next(at for at, month in enumerate(months) if month in months[:at])]
        message = f"there are two columns for the month of {quoted(headers[at])}; keep one"
        log.fatal(message, table.name, _header_cell(table, at))
        log.stop_if_fatal()
    step = timedelta(min(steps) - 1)
    return {at: (day, day + step) for at, day in zip(columns, days, strict=True)}


def _with_day_as_year(days: list[date]) -> list[date]:
    """Excel takes a typed Jan-23 for 23 January of the current year."""
    if len({day.year for day in days}) > 1 or len({day.day for day in days}) == 1:
        return days
    meant = [date(2000 + day.day, day.month, 1) for day in days]
    return meant if _irregularity(meant) == 0 else days


def _irregularity(days: list[date]) -> float:
    """The months that are skipped between the days; infinite if two share a month."""
    months = _month_numbers(days)
    return float(np.ptp(months) + 1 - len(days)) if len(set(months)) == len(days) else np.inf


def _month_numbers(days: list[date]) -> NDArray[Any]:
    return np.array([12 * day.year + day.month - 1 for day in days])


def _warn_of_gaps(table: InputTable, days: list[date], log: Log) -> None:
    months = _month_numbers(days)
    if len(absent := np.setdiff1d(np.arange(months.min(), months.max()), months)):
        log.warn(
            f"no column is found for {counted(len(absent), 'month')}, the first of them "
            f"{absent[0] // 12}-{absent[0] % 12 + 1:02}; they count as months without demand, "
            "so add them or correct their headers",
            table.name,
        )


def _warn_of_strangers(table: InputTable, columns: list[int], log: Log) -> None:
    """A header that is broken, next to the months, may be one of them."""
    for at, header in enumerate(table.headers):
        is_beside = at not in columns and (at - 1 in columns or at + 1 in columns)
        if is_beside and at not in table.matches and str(header).startswith(("#", "a formula")):
            message = f"this header is {header}, so its column is not read; type the month"
            log.warn(message, table.name, _header_cell(table, at))
