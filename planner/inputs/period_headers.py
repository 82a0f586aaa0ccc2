"""The days that each column of a table of weeks, months or quarters stands for."""

import re
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.inputs.log import Log
from planner.inputs.names import WHERE_TO_SET, counted, listing, quoted
from planner.inputs.raw import RawSheet
from planner.inputs.table import InputTable
from planner.inputs.values.dates import ORDERS, date_readings
from planner.inputs.values.numbers import read_number
from planner.inputs.values.parse import is_blank_or_error
from planner.inputs.values.periods import (
    DAYS,
    MONTH,
    QUARTER,
    WEEK,
    Period,
    kind_of,
    month_end,
    read_period,
    read_year,
    spelled_out,
)
from planner.settings import Settings

Spans = dict[int, tuple[date, date]]
"""The first and last day of each column."""

_SUMMARY = re.compile(r"(?i)total|sum|result|ergebnis|gesamt|ytd|av(?:g|erage)|mean|last")
_ANY_YEAR = 2004  # it has 53 weeks


def names_period(header: object) -> bool:
    return bool(read_period(header) or date_readings(header))


def lacks_years(table: InputTable, columns: list[int]) -> bool:
    periods = [read_period(table.raw.columns[at][table.header]) for at in columns]
    return all(period and not period.year for period in periods)


def full_headers(raw: RawSheet, row: int) -> list[Any]:
    """A header row, completed from the row above: each year stands over its first month or week."""
    headers, year = spelled_out(raw.row(row)), 0
    for at, above in enumerate(raw.row(row - 1) if row else ()):
        year = read_year(above) or year
        if year and (period := read_period(headers[at])) and not period.year:
            headers[at] = f"{year} {period.kind} {period.number}"
        elif headers[at] is None:
            headers[at] = above
    return headers


def read_spans(table: InputTable, columns: list[int], settings: Settings, log: Log) -> Spans:
    headers = table.headers
    periods = {at: period for at in columns if (period := read_period(headers[at]))}
    if lacks_years(table, columns):
        periods = _with_years(table, periods, settings, log)
    periods = {at: period for at, period in periods.items() if period.year}
    dated = [at for at in columns if not read_period(headers[at])]
    kind = kind_of(periods.values())
    if kind == MONTH or len(dated) > len(periods):
        months = {at: span[0] for at, period in periods.items() if (span := period.span(MONTH))}
        spans = _of_dates(table, dated, months, settings, log)
    else:
        spans = {at: span for at, period in periods.items() if (span := period.span(kind))}
        _refuse_doubles(table, {at: periods[at][1:] for at in spans}, kind, log)
    _warn_of_gaps(table, spans, log)
    _warn_of_other_numbers(table, spans, log)
    return spans


def _with_years(
    table: InputTable, periods: dict[int, Period], settings: Settings, log: Log
) -> dict[int, Period]:
    """Headers such as Jan or W1 run on from History start, unless each row has its year."""
    kind, start = kind_of(periods.values()), settings.history_start
    if "year" in table.positions:
        return {at: period._replace(year=_ANY_YEAR) for at, period in periods.items()}
    if start is None:
        example = "2024-W01" if kind == WEEK else "Jan 2024"
        log.fatal(
            f"give each {kind} its year in the header, as in {example}, "
            f"or set History start to the first day of the first column, {WHERE_TO_SET}",
            table.name,
            table.address(table.header, min(periods)),
        )
        log.stop_if_fatal()
    assert start is not None
    year, before, dated = start.year, -1, {}
    for at, period in periods.items():
        if period.kind in ("", kind):
            year, before = year + (period.number <= before), period.number
            dated[at] = period._replace(year=year)
    return dated


def _of_dates(
    table: InputTable, dated: list[int], months: dict[int, date], settings: Settings, log: Log
) -> Spans:
    """Headers that are days or months. The columns are months if they can be, or else shorter."""
    headers = table.headers
    readings = {at: date_readings(headers[at], table.raw.date1904) for at in dated}
    readings |= {at: dict.fromkeys(ORDERS, month) for at, month in months.items()}
    columns = sorted(readings)
    candidates = [
        [readings[at][order] for at in columns]
        for order in ([settings.date_order] if settings.date_order else ORDERS)
        if all(order in reading for reading in readings.values())
    ]
    if not candidates or not columns:
        log.fatal("the dates in the header fit no one Date order; correct them", table.name)
        log.stop_if_fatal()
    candidates += [_with_day_as_year(days) for days in candidates]
    days = min(candidates, key=_skipped_months)
    if _skipped_months(days) < np.inf:
        is_quarterly = len(days) > 3 and set(np.diff(np.sort(_month_numbers(days)))) == {3}
        firsts = [day.replace(day=1) for day in days]
        if is_quarterly and firsts[0].month % 3 != 2:
            quarters = (Period(QUARTER, day.year, (day.month + 2) // 3) for day in firsts)
            return {
                at: s for at, q in zip(columns, quarters, strict=True) if (s := q.span(QUARTER))
            }
        return {at: (day, month_end(day)) for at, day in zip(columns, firsts, strict=True)}
    days = min(candidates, key=lambda days: len(set(np.diff(sorted(days)))))
    steps = {(later - day).days for day, later in pairwise(sorted(days))}
    is_weekly = all(step % 7 == 0 for step in steps)
    if (len(steps) > 2 and not is_weekly and min(steps) > 1) or 0 in steps or min(steps) > 27:
        by_column = dict(zip(columns, days, strict=True))
        if 0 in steps and is_weekly:
            _refuse_doubles(table, by_column, WEEK, log)
        _refuse_doubles(
            table, {at: day.replace(day=1) for at, day in by_column.items()}, MONTH, log
        )
    length = timedelta(min(steps) - 1)
    return {at: (day, day + length) for at, day in zip(columns, days, strict=True)}


def _refuse_doubles(table: InputTable, periods: dict[int, Any], kind: str, log: Log) -> None:
    seen = set()
    for at, period in periods.items():
        if period in seen:
            message = f"there are two columns for the {kind} of {quoted(table.headers[at])}"
            log.fatal(f"{message}; keep one", table.name, table.address(table.header, at))
            log.stop_if_fatal()
        seen.add(period)


def _with_day_as_year(days: list[date]) -> list[date]:
    """Excel takes a typed Jan-23 for 23 January of the current year."""
    if len({day.year for day in days}) > 1 or len({day.day for day in days}) == 1:
        return days
    meant = [date(2000 + day.day, day.month, 1) for day in days]
    return meant if _skipped_months(meant) == 0 else days


def _skipped_months(days: list[date]) -> float:
    """The months that are skipped between the days; infinite if two share a month."""
    months = _month_numbers(days)
    return float(np.ptp(months) + 1 - len(days)) if len(set(months)) == len(days) else np.inf


def _month_numbers(days: list[date]) -> NDArray[Any]:
    return np.array([12 * day.year + day.month - 1 for day in days])


def _warn_of_gaps(table: InputTable, spans: Spans, log: Log) -> None:
    """Many calendars have no week 53, and a table of days has no weekends."""
    ordered = sorted(spans.values())
    length = (ordered[0][1] - ordered[0][0]).days + 1
    kind = min(DAYS, key=lambda kind: abs(DAYS[kind] - length))
    gaps = [
        (end + timedelta(1), (start - end).days - 1) for (_, end), (start, _) in pairwise(ordered)
    ]
    gaps = [
        (day, days) for day, days in gaps if days >= 7 and (days, day.isocalendar().week) != (7, 53)
    ]
    if gaps:
        count, first = round(sum(days for _, days in gaps) / DAYS[kind]), gaps[0][0]
        log.warn(
            f"no column is found for {counted(count, kind)}, the first of them "
            f"{first:{'%G-W%V' if kind == WEEK else '%Y-%m'}}; they count as {kind}s without "
            "demand, so add them, correct their headers, or list them on Exclusions",
            table.name,
        )


def _warn_of_other_numbers(table: InputTable, spans: Spans, log: Log) -> None:
    """A column of numbers among the periods, or beside them, may be one whose header is off."""
    first, last = min(spans.values())[0], max(spans.values())[1]
    doubtful = {}
    for at, header in table.unread.items():
        if at in spans or _SUMMARY.search(str(header)):
            continue
        period, year = read_period(header), read_year(header)
        quarter = period.span(QUARTER) if period and period.kind == QUARTER else None
        is_subtotal = first.year <= year <= last.year or (
            quarter and first <= quarter[1] and quarter[0] <= last
        )
        is_beside = at - 1 in spans or at + 1 in spans or at - 1 in doubtful
        is_odd = header is None or is_blank_or_error(header) or re.search(r"\d", str(header))
        is_near = period or year or min(spans) < at < max(spans) or (is_beside and is_odd)
        if is_near and not is_subtotal and table.cells_at(at).where(_is_number).any():
            doubtful[at] = "one with no header" if header is None else quoted(header)
    if doubtful:
        log.warn(
            f"{counted(len(doubtful), 'column')} with numbers cannot be placed in time, and "
            f"{'is' if len(doubtful) == 1 else 'are'} not read: "
            f"{listing(list(doubtful.values()))}; "
            "if they hold demand, write their headers like the others",
            table.name,
            table.address(table.header, min(doubtful)),
        )


def _is_number(value: object) -> bool:
    return bool(read_number(value)) if isinstance(value, str) else isinstance(value, int | float)
