"""Check: the input's problems, without planning."""

from collections import Counter
from collections.abc import Sequence

from planner.inputs.dataset import Dataset
from planner.portfolio.build import build_portfolio
from planner.sheets.problems import problems_sheet
from planner.sheets.report import Report


def check(data: Dataset, *, items: Sequence[str] | None = None) -> Report:
    portfolio = build_portfolio(data, items)
    counts = Counter(problem.severity for problem in portfolio.problems)
    headline = (
        ("Items ready", f"{len(portfolio.networks):,}"),
        ("Order lines", f"{len(portfolio.orders):,}, from {portfolio.start} to {portfolio.end}"),
        ("Errors", f"{counts['error']:,}"),
        ("Warnings", f"{counts['warning']:,}"),
    )
    return Report((problems_sheet(portfolio.problems),), tuple(portfolio.problems), headline)
