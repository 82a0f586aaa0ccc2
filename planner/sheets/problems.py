"""The Problems sheet."""

from collections.abc import Iterable

import pandas as pd

from planner.problems import SEVERITIES, Problem
from planner.sheets.sheet import Column, Sheet, Table

COLUMNS = (
    Column(
        "Severity",
        width=11,
        help="error: something was skipped. warning: worth a look. note: what was done.",
        tones=(("error", "bad"), ("warning", "caution")),
    ),
    Column("Sheet", width=12, help="The input sheet where the problem is."),
    Column("Cell", width=10, help="The cell to correct."),
    Column("Item", width=16, help="The item that it affects."),
    Column("Message", width=110, help="What is wrong, and what to do.", wrap=True),
)


def problems_sheet(problems: Iterable[Problem]) -> Sheet:
    """All problems, the errors first."""
    ranked = sorted(problems, key=lambda problem: SEVERITIES.index(problem.severity))
    data = pd.DataFrame(
        [(p.severity, p.sheet, p.cell, p.item, p.message) for p in ranked],
        columns=[column.name for column in COLUMNS],
    )
    return Sheet("Problems", (Table("Problems", COLUMNS, data),))
