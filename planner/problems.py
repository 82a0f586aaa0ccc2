"""Errors, warnings and notes for the user, and the exceptions that carry them."""

import os
from dataclasses import dataclass
from typing import Literal

Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")


@dataclass(frozen=True, slots=True)
class Problem:
    """One row of the Problems sheet. The message names the fault and its remedy.

    An `error` means that something was skipped, a `warning` that a result deserves a look, and a
    `note` says what was done to the data.

    >>> print(Problem("error", "the lead time is 'tbd'; enter a number of days", "Items", "C14"))
    Items!C14: the lead time is 'tbd'; enter a number of days
    """

    severity: Severity
    message: str
    sheet: str = ""
    cell: str = ""
    item: str = ""

    def __str__(self) -> str:
        place = f"{self.sheet}!{self.cell}" if self.cell else self.sheet
        return f"{place}: {self.message}" if place else self.message


class PlannerError(Exception):
    """Nothing could be done. The message says why; `problems` holds all that was found.

    >>> import planner
    >>> try:
    ...     planner.plan("missing.xlsx")
    ... except PlannerError as error:
    ...     print(error)
    missing.xlsx does not exist. Check the name.
    """

    def __init__(self, message: str, problems: tuple[Problem, ...] = ()) -> None:
        super().__init__(message)
        self.problems = problems


class ItemError(ValueError):
    """A fault in one item's data, which skips that item. The message names the remedy."""


def our_fault(error: BaseException) -> str:
    """What to tell the user of an exception that their data cannot have caused."""
    if isinstance(error, ImportError):
        return f"a package that planner needs cannot be loaded ({error}); run planner doctor"
    return (
        f"an internal error occurred ({error!r}). This is a bug in planner, not a fault in your "
        "data. Please report it; the environment variable PLANNER_DEBUG=1 shows where it is"
    )


def is_debugging() -> bool:
    """Whether the user has asked for the tracebacks of our bugs."""
    return os.environ.get("PLANNER_DEBUG", "") not in ("", "0")
