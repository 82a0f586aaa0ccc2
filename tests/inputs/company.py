"""A tiny clean input, ways to save it, and the check that other forms read the same."""

import csv
import io
from datetime import date, datetime, timedelta
from functools import cache
from random import Random

import pytest
import xlsxwriter
from pandas.testing import assert_frame_equal

import planner
from planner.inputs.orders import net_orders
from planner.inputs.raw import RawSheet
from planner.inputs.read import load
from planner.portfolio.build import build_portfolio

OBSERVED = {"Order sizes": "observed"}


def tables():
    """Rows by sheet, fresh on each call. Every column bears on the plan."""
    random = Random(5)
    days = sorted(random.sample(range(1, 730), 58))
    demand = [
        [
            date(2023, 1, 1) + timedelta(day),
            random.choice(["000123", "000123", "P-2", "Ölfilter"]),
            random.choice(["North", "North", "Süd"]),
            random.choice([1, 1, 2, 3, 5]),
        ]
        for day in [0, *days, 730]
    ]
    return {
        "Items": [
            ["Item", "Description", "Price", "Lead time (days)", "Order quantity"],
            ["000123", 'Hose, 3/4"; long', 1234.5, 210, 4],
            ["P-2", "Seal", 0.25, 420, 1200],
            ["Ölfilter", "Filter €", 18, 210, 1],
        ],
        "Depots": [
            ["Depot", "Lead time (days)", "Fill rate target"],
            ["North", 2, 0.9],
            ["Süd", 7, 0.975],
        ],
        "Stocking": [
            ["Item", "Depot", "Order quantity", "Service measure"],
            ["000123", "North", 3, None],
            ["P-2", "Süd", None, "wait time"],
        ],
        "Demand": [["Date", "Item", "Depot", "Quantity"], *demand],
        "Settings": [["Setting", "Value"], ["Wait time (days)", 2.5], ["Wait time target", 0.8]],
    }


def changed(sheet, header, change, source=None):
    """The tables with a function applied to each filled cell of one column."""
    source = source or tables()
    at = source[sheet][0].index(header)
    for row in source[sheet][1:]:
        row[at] = None if row[at] is None else change(row[at])
    return source


def with_column(source, sheet, header, *values):
    """The tables with another column, blank after the given values."""
    for at, row in enumerate(source[sheet]):
        row.append([header, *values][at] if at <= len(values) else None)
    return source


def csv_text(rows, delimiter=",", end="\n", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=end, **options).writerows(rows)
    return text.getvalue()


def save_folder(source, folder, encoding="utf-8", start="", **options):
    folder.mkdir(exist_ok=True)
    for name, rows in source.items():
        data = (start + csv_text(rows, **options)).encode(encoding)
        (folder / f"{name.lower()}.csv").write_bytes(data)
    return folder


def save_xlsx(source, path, **options):
    """A cell may be a function, which is given the worksheet, the row and the column."""
    options |= {"default_date_format": "yyyy-mm-dd", "strings_to_formulas": False}
    with xlsxwriter.Workbook(path, options) as book:
        for name, rows in source.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if callable(cell):
                        cell(sheet, row, column)
                    else:
                        sheet.write(row, column, cell)
    return path


def live(source):
    """The sheets as the open workbook gives them: every number a float, every date a datetime."""

    def cell(value):
        if type(value) is date:
            return datetime(value.year, value.month, value.day)
        return float(value) if type(value) is int and value < 1e300 else value

    return {
        name: RawSheet.from_rows(name, [list(map(cell, row)) for row in rows])
        for name, rows in source.items()
    }


def as_source(source):
    return live(source) if isinstance(source, dict) else source


def portfolio(source, settings=None, items=None):
    return build_portfolio(load(as_source(source), OBSERVED | (settings or {})), items)


def plan(source, settings=None, **options):
    return planner.plan(as_source(source), settings=OBSERVED | (settings or {}), **options)


def rows_of(report):
    return next(s for s in report.sheets if s.name == "Reorder points").tables[0].data


def read(source, settings=None, demand=None):
    return load(as_source(source), OBSERVED | (settings or {}), demand)


def essence(data):
    """All that a plan is made from."""
    start, end = data.settings.history_start, data.settings.history_end
    start, end = start or data.span[0], end or data.span[1]
    orders = net_orders(data.demand, start, end)
    frames = [orders.sort_values(list(orders.columns)), data.gaps]
    frames += [one.drop(columns="row") for one in (data.items, data.depots, data.stocking)]
    targets = data.settings.wait_time, data.settings.wait_time_target
    return [one.reset_index(drop=True) for one in frames], (start, end, targets)


@cache
def _clean_essence():
    return essence(read(tables()))


def assert_clean(source, settings=None, *, like=None, says=(), warns=(), but=(), **options):
    """It reads as the clean input, `but` for some columns.

    Notes hold each of `says`, and the warnings are just `warns`.
    """
    data = read(source, settings, **options)
    assert messages(data, "error") == []
    found, expected = essence(data), essence(read(like)) if like else _clean_essence()
    for ours, theirs in zip(found[0], expected[0], strict=True):
        assert_frame_equal(
            *(one.drop(columns=list(but), errors="ignore") for one in (ours, theirs))
        )
    assert found[1] == expected[1]
    warnings = messages(data, "warning")
    assert len(warnings) == len(warns), warnings
    for text in warns:
        assert text in "\n".join(warnings)
    for text in says:
        assert text in "\n".join(messages(data, "note"))
    return data


def messages(result, severity):
    return [str(problem) for problem in result.problems if problem.severity == severity]


def errors(result):
    """Each error's place and item."""
    return [(f"{p.sheet}!{p.cell}", p.item) for p in result.problems if p.severity == "error"]


def refusal(source, settings=None, **options):
    with pytest.raises(planner.PlannerError) as caught:
        build_portfolio(read(source, settings, **options))
    return str(caught.value)
