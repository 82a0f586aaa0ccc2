"""Whatever stands in any cell, the result is a portfolio or a message."""

import os
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from random import Random

import pandas as pd
import pytest

from planner import PlannerError
from planner.inputs.raw import NO_SAVED_VALUE, CellError, Cells
from planner.inputs.read import load
from planner.inputs.schema import SETTINGS, SHEETS
from planner.inputs.values.parse import BadValue, Notation, parse_value
from planner.portfolio.build import build_portfolio
from tests.inputs import test_periods
from tests.inputs.company import live, save_folder, tables

ROUNDS = int(os.environ.get("PLANNER_FUZZ_ROUNDS", 20))
NUMBERS = [0, -0.0, 1, -1, 0.5, 0.999999999, 1e-9, 1e-320, 99, 999, 3650, 45000, 1e8, 1e15, 1e308]
NUMBERS += [float("nan"), float("inf"), -float("inf"), 10**400, Decimal("NaN"), Decimal("2.5")]
TIMES = [date.min, date(1950, 1, 1), date(2100, 12, 31), datetime.max, time(3), timedelta(-2)]
TIMES += [datetime(2024, 1, 1, tzinfo=UTC), pd.NaT, pd.NA, pd.Timestamp("2024-02-29")]
TEXTS = ["", " ", "-", ".", ",", "%", '"', "'", "=1+1", "@x", "#N/A", "\0", "a\0b", "\n", "\ud800"]
TEXTS += ["²", "٣", "½", "1e999", "1,234", "1.234", "1,2,3", "9" * 5000, "()", "1 1", "€", "nan"]
TEXTS += ["JAN96", "2024-13", "0/0/0", "01/02/03", "31.02.2024", "00000000", "lead time + -1"]
TEXTS += ["Total", "DC", "DC (direct)", "P-2", "North", "all", "602", "{}", "\\", "x" * 300, "😀"]
TEXTS += [
    "EOQ",
    "quantile",
    "SVSL",
    "negative",
    "comma",
    "utf-16",
    "idna",
    "a = Item",
    "=",
    "\u200b",
]
CELLS = [None, True, False, CellError("#REF!"), NO_SAVED_VALUE, b"x", [1, 2], {"a": 1}, 1j]
CELLS += NUMBERS + TIMES + TEXTS
ENTRIES = [*SETTINGS, *(column for sheet in SHEETS for column in sheet.columns)]


def some_cell(random):
    if (draw := random.random()) < 0.1:
        return random.choice(ENTRIES).name
    if draw < 0.25:
        return "".join(random.choices("0011259.,-/ :%eE+()'jan", k=random.randint(1, 10)))
    return random.choice(CELLS)


def full_tables(random):
    """Every sheet with every column. One time in four, Demand has a column a month."""
    source = test_periods.wide() if random.random() < 0.25 else tables()
    days = [["P-2", date(2023, 1, 1), date(2023, 3, day)] for day in (1, 9)]
    source["Receipts"] = [["Item", "Order date", "Receipt date"], *days]
    source["Scenarios"] = [["Scenario", "Setting", "Value"], ["More", "Demand scale", 2]]
    source["Classes"] = [["Class", "Target"], ["A", 0.99]]
    source["Units"] = [["Unit", "Factor"], ["Box", 10]]
    source["Exclusions"] = [["Item", "From"], ["P-2", date(2024, 6, 1)]]
    source["Open orders"] = [["Item", "Quantity"], ["P-2", 5]]
    source["Planned demand"] = [["Date", "Item", "Quantity"], [date(2025, 3, 1), "P-2", 5]]
    for sheet in SHEETS:
        rows = source[sheet.name]
        absent = [c.header for c in sheet.columns if c.header not in rows[0] and not c.required]
        source[sheet.name] = [rows[0] + absent, *(row + [None] * len(absent) for row in rows[1:])]
    return source


def spoiled(random):
    source = full_tables(random)
    for _ in range(random.choice([1, 2, 4, 12])):
        rows, cell = random.choice(list(source.values())), some_cell(random)
        column, draw = random.randrange(len(rows[0])), random.random()
        if draw < 0.1:
            source["Settings"].append([random.choice(SETTINGS).name, cell])
        elif draw < 0.15:
            del rows[random.randint(1, 2) :]
        elif draw < 0.2:
            rows.append(list(random.choice(rows)))
        for row in rows[1:] if 0.2 < draw < 0.3 else [random.choice(rows)] * (draw > 0.3):
            row[column] = cell
    return source


def test_each_kind_of_value_takes_any_cell():
    random = Random(1)
    cells = Cells.of(CELLS + [some_cell(random) for _ in range(10 * ROUNDS)]).values
    outcomes = set()
    for entry in {entry.kind: entry for entry in ENTRIES}.values():
        for cell in cells:
            try:
                outcomes.add(type(parse_value(entry, cell, Notation(date1904=True))))
            except BadValue as fault:
                assert len(str(fault)) < 250 and str(fault).isprintable()
    assert {date, float, int, str, tuple} <= outcomes


@pytest.mark.parametrize("door", ["open workbook", "csv", "data frames"])
def test_no_cell_content_causes_a_traceback(door, tmp_path):
    planned = 0
    for seed in range(ROUNDS):
        source = spoiled(Random(f"{door} {seed}"))
        if door == "csv":
            rows = {
                n: [[str(c).replace("\ud800", "?") * (c is not None) for c in r] for r in t]
                for n, t in source.items()
            }
            source = save_folder(rows, tmp_path)
        elif door == "data frames":
            source = {
                n: pd.DataFrame(t[1:], columns=list(map(str, t[0])), dtype=object)
                for n, t in source.items()
            }
        else:
            source = live(source)
        try:
            result = build_portfolio(load(source))
            planned += 1
            assert len(result.locations) == sum(1 + len(one.depots) for one in result.networks)
        except PlannerError as refusal:
            result = refusal
        except Exception as fault:
            raise AssertionError(f"seed {seed}") from fault
        assert all(problem.message.isprintable() for problem in result.problems), seed
    assert planned > ROUNDS / 4
