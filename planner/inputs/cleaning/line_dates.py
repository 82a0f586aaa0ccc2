"""A line's date, where it is a week or a month, or has columns for year, month and day."""

from datetime import date
from itertools import islice
from typing import NamedTuple

from planner.inputs.log import Log
from planner.inputs.names import name_key
from planner.inputs.schema import aliases
from planner.inputs.table import InputTable
from planner.inputs.values.codes import cell_text
from planner.inputs.values.dates import full_year
from planner.inputs.values.periods import (
    WEEK,
    Period,
    kind_of,
    read_period,
    read_year,
    spelled_out,
)

_WEEK_HEADERS = frozenset(map(name_key, aliases.WEEK))
_PERIOD_HEADERS = _WEEK_HEADERS | {"period", "month", "yearmonth"}


class DatedTable(NamedTuple):
    """`kind` is "week", "month" or "quarter" if the lines were dated so, and else ""."""

    table: InputTable
    kind: str = ""


def with_days(table: InputTable, log: Log) -> DatedTable:
    """The table with each week or month replaced by its first day."""
    cells, header = table.cells("date"), name_key(table.header_of("date"))
    if header in _PERIOD_HEADERS:
        cells = cells.mapped(spelled_out(cells.values))
        table = table.with_cells("date", cells)
    sample = list(islice(cells.values, 1, 41))
    if not sample or sum(read_period(value) is not None for value in sample) <= len(sample) / 2:
        return DatedTable(table)
    periods = cells.paired(table.cells("year"), _period)
    known = [value for value in periods.values if isinstance(value, Period)]
    if not known:
        log.fatal(
            "these weeks or months have no year; add a column Year, or write them as 2024-01",
            table.name,
            table.cell("date", 0),
        )
        log.stop_if_fatal()
    kind = WEEK if header in _WEEK_HEADERS else kind_of(known)
    days = periods.paired(cells, lambda period, cell: _first_day(period, kind) or cell)
    if kind != WEEK and table.cells("day").filled.any():
        return DatedTable(table.with_cells("date", days.paired(table.cells("day"), _on_day)))
    log.note(f"the dates are {kind}s, and each line counts as one order", table.name)
    return DatedTable(table.with_cells("date", days), kind)


def _period(cell: object, year: object) -> Period | None:
    period = read_period(cell)
    if period and not period.year:
        text = cell_text(year)
        is_short = len(text) == 2 and text.isascii() and text.isdigit()
        period = period._replace(year=full_year(text) if is_short else read_year(year))
    return period if period and period.year else None


def _first_day(period: Period | None, kind: str) -> date | None:
    return span[0] if period and (span := period.span(kind)) else None


def _on_day(month: object, day: object) -> object:
    return f"{month:%Y-%m}-{cell_text(day)}" if isinstance(month, date) else month
