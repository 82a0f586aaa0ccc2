"""Check: the input's problems, how each column was read, and what became of Demand's lines."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.log import InputRefused
from planner.inputs.orders import after_returns, within
from planner.inputs.readings import NOT_READ, CodeList, ColumnReading
from planner.inputs.tally import Step, Tally
from planner.portfolio.build import Portfolio, build_portfolio
from planner.portfolio.outliers import outlier_warnings
from planner.problems import Problem
from planner.sheets.problems import problems_sheet
from planner.sheets.report import Report
from planner.sheets.sheet import Column, Sheet, Table

USED = "Used"
_COLUMNS = (
    Column(
        "Step", width=46, help="What was read, each reason for a change, and what is planned on."
    ),
    Column("Lines", "integer", help="Lines of Demand. A minus means left out."),
    Column("Units", "number", 14, "Their quantities added up: orders less returns."),
)
_READING_COLUMNS = (
    Column("Sheet", width=14, help="The input sheet."),
    Column("Column", width=26, help="Your header."),
    Column(
        "Read as",
        width=26,
        help="Our column. To change it, use the setting Column names, as in: Teil = Item.",
        tones=((NOT_READ, "caution"),),
    ),
    Column(
        "Why", width=40, help="Its own name, a known header, a guess, or your setting.", wrap=True
    ),
    Column("Examples", width=52, help="Its first few values.", wrap=True),
    Column(
        "Effect", width=50, help="What it does to lead times, targets, stock or demand.", wrap=True
    ),
)


def check(data: Dataset, *, items: Sequence[str] | None = None) -> Report:
    portfolio = build_portfolio(data, items)
    problems = (*portfolio.problems, *outlier_warnings(data, portfolio))
    counts = Counter(problem.severity for problem in problems)
    read, *changes, used = steps = reconciliation(data, portfolio)
    headline = (
        ("Items ready", f"{len(portfolio.networks):,}"),
        ("Order lines", f"{len(portfolio.orders):,}, from {portfolio.start} to {portfolio.end}"),
        ("Demand read", _in_words(read, "")),
        *((f"  {step.reason}", _in_words(step, "+")) for step in changes),
        ("Demand used", _in_words(used, "")),
        ("Errors", f"{counts['error']:,}"),
        ("Warnings", f"{counts['warning']:,}"),
    )
    return Report(
        (problems_sheet(problems), columns_sheet(data.columns), _sheet(steps)), problems, headline
    )


def columns_sheet(readings: Sequence[ColumnReading]) -> Sheet:
    rows = pd.DataFrame(list(readings), columns=[column.name for column in _READING_COLUMNS])
    return Sheet("Columns", (Table("Columns", _READING_COLUMNS, rows, grouped=True),))


def code_list_sheets(lists: Sequence[CodeList]) -> tuple[Sheet, ...]:
    """Items and Depots with the codes that Demand holds, for the user to complete."""
    sheets = []
    for listed in lists:
        columns = tuple(
            Column(
                one.header,
                "text" if one.kind in ("code", "text") else "number",
                one.width,
                one.help,
                editable=one.field not in listed.cells,
            )
            for one in listed.columns
        )
        blanks = [None] * len(listed.codes)
        rows = pd.DataFrame(
            {one.header: listed.cells.get(one.field, blanks) for one in listed.columns}
        )
        sheets.append(Sheet(listed.sheet, (Table(listed.sheet, columns, rows),)))
    return tuple(sheets)


def refusal_sheets(refusal: InputRefused) -> tuple[Sheet, ...]:
    """What Check can show of an input that cannot be planned on."""
    problems = refusal.problems or (Problem("error", str(refusal)),)
    return problems_sheet(problems), columns_sheet(refusal.columns)


def _sheet(steps: list[Step]) -> Sheet:
    is_whole = all(float(step.units).is_integer() for step in steps)
    columns = (*_COLUMNS[:2], replace(_COLUMNS[2], kind="integer" if is_whole else "number"))
    rows = pd.DataFrame(steps, columns=[column.name for column in columns])
    return Sheet("Demand check", (Table("DemandCheck", columns, rows),))


def reconciliation(data: Dataset, portfolio: Portfolio) -> list[Step]:
    """The lines and units that were read, each change to them, and last those that are used."""
    tally = Tally()
    for step in data.tally:
        tally.add(step)
    lines = data.demand[within(data.demand, None, portfolio.end)]
    quantity, left = lines["quantity"].to_numpy(), after_returns(lines).left
    kept = within(lines, portfolio.start, None)
    tally.after("Outside the history's dates", quantity[kept])
    kept &= left >= 0
    tally.after("Returns that match no order", quantity[kept])
    kept &= left > 0
    tally.after("Returns, and the orders that they cancel", left[kept])
    planned = portfolio.orders["quantity"]
    tally.after("Of items that are not planned", planned)
    return [*tally.steps, Step(USED, len(planned), float(planned.sum()))]


def _in_words(step: Step, sign: str) -> str:
    units = f"{step.units:{sign},.2f}".rstrip("0").rstrip(".") if step.units else "0"
    lines = f"{step.lines:{sign},}" if step.lines else "0"
    return f"{lines} line{'s' * (abs(step.lines) != 1)}, {units} unit{'s' * (abs(step.units) != 1)}"
