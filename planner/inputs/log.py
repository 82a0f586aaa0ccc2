"""Collects the problems of one run, without letting one kind flood the Problems sheet."""

from collections import Counter
from collections.abc import Iterable

from planner.inputs.names import counted
from planner.inputs.readings import CodeList, ColumnReading, Readings
from planner.problems import PlannerError, Problem

MOST_OF_A_KIND = 100


class InputRefused(PlannerError):
    """The input cannot be planned on. `columns` says how it was read up to that point.

    `code_lists` holds the codes in Demand, if Items or Depots is empty.
    """

    columns: tuple[ColumnReading, ...] = ()
    code_lists: tuple[CodeList, ...] = ()


class Log:
    """Problems found so far. An error that names an item skips that item.

    Of the problems that share a `kind`, only the first get a row each.
    """

    def __init__(self, earlier: Iterable[Problem] = ()) -> None:
        self.skipped: set[str] = set()
        self.unnamed_skips: set[str] = set()
        self.readings = Readings()
        self.code_lists: tuple[CodeList, ...] = ()
        self._fatal: list[Problem] = []
        self._rows = list(earlier)
        self._counts: Counter[tuple[str, str]] = Counter()
        self._unlisted: dict[tuple[str, str], Problem] = {}

    def error(
        self, message: str, sheet: str = "", cell: str = "", item: str = "", *, kind: str = ""
    ) -> None:
        self.add(Problem("error", message, sheet, cell, item), kind)

    def warn(
        self, message: str, sheet: str = "", cell: str = "", item: str = "", *, kind: str = ""
    ) -> None:
        self.add(Problem("warning", message, sheet, cell, item), kind)

    def note(self, message: str, sheet: str = "", cell: str = "") -> None:
        self.add(Problem("note", message, sheet, cell))

    def add(self, problem: Problem, kind: str = "") -> None:
        if problem.severity == "error" and problem.item:
            self.skipped.add(problem.item)
        if kind:
            self._counts[problem.sheet, kind] += 1
            if self._counts[problem.sheet, kind] > MOST_OF_A_KIND:
                self._unlisted.setdefault((problem.sheet, kind), problem)
                return
        self._rows.append(problem)

    def skip(self, items: Iterable[str]) -> None:
        """Skips items whose error has one message for them all."""
        self.unnamed_skips |= (codes := set(items))
        self.skipped |= codes

    def fatal(self, message: str, sheet: str = "", cell: str = "") -> None:
        """Records an error that stops the run, once all other problems have been found."""
        self._fatal.append(Problem("error", message, sheet, cell))

    @property
    def problems(self) -> tuple[Problem, ...]:
        rest = [
            Problem(
                first.severity,
                f"{counted(self._counts[key] - MOST_OF_A_KIND, 'more problem')} like this one: "
                f"{first.message}",
                first.sheet,
                first.cell,
            )
            for key, first in self._unlisted.items()
        ]
        return tuple(dict.fromkeys([*self._fatal, *self._rows, *rest, *self.readings.warnings]))

    @property
    def fatal_count(self) -> int:
        return len(self._fatal)

    def stop_if_fatal(self) -> None:
        if self._fatal:
            raise self.refusal(str(self._fatal[0]))

    @property
    def offer(self) -> str:
        """A sentence to end a refusal with, if Items or Depots can be filled from Demand."""
        offer = ". Check data, or planner check with --out, lists the codes that Demand holds"
        return offer if self.code_lists else ""

    def refusal(self, message: str) -> InputRefused:
        error = InputRefused(message, self.problems)
        error.columns, error.code_lists = self.readings.columns, self.code_lists
        return error
