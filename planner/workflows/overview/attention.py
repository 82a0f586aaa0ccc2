"""The few things that most need a planner's attention, and where to look."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from planner.inputs.names import counted
from planner.problems import Problem
from planner.workflows.stock import sheets
from planner.workflows.stock.balance import Balance

MOST = 3
_MOST_WARNINGS = 2
_FIRST_SENTENCE = re.compile(r"(?<=[^\s.]{2})[.;] ")


def attention(problems: Sequence[Problem], stock: Balance | None) -> tuple[str, ...]:
    """Errors come first, as they make the figures incomplete; then empty shelves and warnings."""
    return tuple(islice(_candidates(problems, stock), MOST))


def _candidates(problems: Sequence[Problem], stock: Balance | None) -> Iterator[str]:
    if errors := [problem for problem in problems if problem.severity == "error"]:
        more = f", which lists {counted(len(errors), 'error')}" if len(errors) > 1 else ""
        yield f"{_gist(errors[0])}. See Problems{more}."
    if stock:
        yield from _running_out(stock)
    warnings = [problem for problem in problems if problem.severity == "warning"]
    warnings.sort(key=lambda problem: bool(problem.item))  # those on many items first
    yield from (f"{_gist(warning)}. See Problems." for warning in warnings[:_MOST_WARNINGS])
    if stock and (excess := stock.totals.excess_value):
        yield f"Stock worth {excess:,.0f} is more than the plan needs. See Excess stock."


def _running_out(stock: Balance) -> Iterator[str]:
    moves = stock.moves
    empty, low = (set(moves["Item"][moves["Urgency"] == one]) for one in sheets.URGENCIES[:2])
    verb = "is" if len(empty) == 1 else "are"
    if empty or low:
        yield (
            f"Of the parts that the plan stocks, {len(empty):,} {verb} out of stock now, and "
            f"{len(low - empty):,} more would run out within a year. Filter Moves by Urgency to "
            "see them."
        )


def _gist(problem: Problem) -> str:
    """The first sentence of a problem's message."""
    text = _FIRST_SENTENCE.split(problem.message, 1)[0].rstrip(".")
    return text[:1].upper() + text[1:]
