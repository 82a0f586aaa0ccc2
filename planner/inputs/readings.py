"""How each filled column was read, and what a column that the user did not name does to the plan.

The sheet Columns shows all of it. A column that was only recognised, and that has a large effect,
also gets a warning until the user confirms it in the setting Column names.
"""

from collections import defaultdict
from typing import NamedTuple

import pandas as pd

from planner.inputs.headers import is_everyday_word
from planner.inputs.names import quoted
from planner.inputs.schema import DEPOTS, ITEMS, InputColumn
from planner.inputs.table import InputTable, Layout, Use
from planner.problems import Problem

NOT_READ = "not read"
SETTINGS_HELP = ("Default", "Topic", "Meaning")
FEW_PERCENT = 0.03
"""To change more than this share of the demand, or of the items, is a large effect."""
LARGE_CHANGE = 0.2
"""To move lead times, order quantities or the share of late orders by this much is one too."""
_EXAMPLES, _SAMPLED_ROWS = 4, 2000


class ColumnReading(NamedTuple):
    """A row of the sheet Columns. `column` is the user's header."""

    sheet: str
    column: str
    read_as: str
    why: str
    examples: str
    effect: str = ""


class CodeList(NamedTuple):
    """The codes in Demand, for the empty sheet that the schema calls `sheet`: Items or Depots.

    `layout` says where that sheet is. `descriptions` has a text for each code, or is empty.
    """

    sheet: str
    layout: Layout
    codes: list[str]
    descriptions: list[str]

    @property
    def columns(self) -> list[InputColumn]:
        """The column of the codes, and the others that a first plan needs."""
        if self.sheet == ITEMS.name:
            return [ITEMS.column(f) for f in ("item", "description", "price", "lead_time")]
        return [DEPOTS.column(field) for field in ("depot", "lead_time")]

    @property
    def cells(self) -> dict[str, list[str]]:
        """What is known, by field."""
        described = {"description": self.descriptions} if any(self.descriptions) else {}
        return {self.columns[0].field: self.codes, **described}


class _Doubt(NamedTuple):
    header: str
    read_as: str
    effect: str
    cell: str


class Readings:
    """Collects the readings of one run. Columns are keyed by their sheet's name and position."""

    def __init__(self) -> None:
        self._columns: dict[tuple[str, int], ColumnReading] = {}
        self._kept: dict[tuple[str, int], dict[str, str]] = {}
        self._effects: dict[tuple[str, int], str] = {}
        self._doubts: dict[str, dict[int, _Doubt]] = defaultdict(dict)

    def record(self, table: InputTable) -> None:
        """Notes how the table's filled columns are read now, in place of any earlier reading."""
        for at in range(len(table.headers)):
            known = self._columns.get((table.name, at))
            use = _use(table, at)
            if use and (examples := known.examples if known else _examples(table, at)):
                name = table.column_name(at)
                self._columns[table.name, at] = ColumnReading(table.name, name, *use, examples)

    def keep(self, table: InputTable, at: int) -> None:
        """Notes one column's reading for good, although later tables list it as unread."""
        if use := _use(table, at):
            self._kept[table.name, at] = use._asdict()

    def judge(self, table: InputTable, at: int, effect: str, *, is_large: bool) -> None:
        """Notes that the column at position `at` changes the plan.

        `effect` gives the figure, and completes the sentence "This column ...". Under an everyday
        word, which other files use in another sense, even a small effect gets the warning.
        """
        self._effects[table.name, at] = effect
        header, field = table.headers[at], table.matches[at].field
        if not table.is_named(at) and (is_large or is_everyday_word(header)):
            ours, cell = table.spec.column(field).header, table.address(table.header, at)
            self._doubts[table.name][at] = _Doubt(table.column_name(at), ours, effect, cell)

    @property
    def columns(self) -> tuple[ColumnReading, ...]:
        return tuple(
            reading._replace(effect=self._effects.get(key, ""), **self._kept.get(key, {}))
            for key, reading in self._columns.items()
        )

    @property
    def warnings(self) -> list[Problem]:
        """One for each sheet, with the text that confirms all of its columns at once."""
        return [
            _warning(sheet, [doubts[at] for at in sorted(doubts)])
            for sheet, doubts in self._doubts.items()
        ]


def _warning(sheet: str, doubts: list[_Doubt]) -> Problem:
    found = " ".join(f"'{d.header}' is read as {d.read_as}, and {d.effect}." for d in doubts)
    confirmed = "; ".join(f"{one.header} = {one.read_as}" for one in doubts)
    message = (
        f"{found} If that is right, add '{confirmed}' to the setting Column names. If not, "
        f"write '{doubts[0].header} = ignore' there"
    )
    return Problem("warning", message, sheet, doubts[0].cell)


def _use(table: InputTable, at: int) -> Use | None:
    """What a column is read as, and why.

    None if another table on the same sheet reads it, or if it is our own help beside the settings.
    """
    if table.spec.name == "Settings" and table.headers[at] in SETTINGS_HELP:
        return None
    if at in table.passed_over:
        return table.passed_over[at]
    if (match := table.matches.get(at)) is None:
        return Use(NOT_READ, "its header is not known")
    column, first = table.spec.column(match.field), table.positions.get(match.field)
    if at != first and not column.several:
        if first is None:
            return Use(NOT_READ, "another column holds the same figure")
        return Use(NOT_READ, f"{quoted(table.headers[first])} is read as {column.header}")
    read_as = column.header + (f", times {match.unit:.3g}" if match.unit != 1 else "")
    if match.rank < 0:
        return Use(read_as, "your setting Column names")
    if match.guess:
        return Use(read_as, f"a guess: {match.guess}")
    if match.rank <= 1:
        return Use(read_as, "its own name")
    is_guess = is_everyday_word(table.headers[at])
    return Use(read_as, "a guess: its header can mean that" if is_guess else "a known header")


def _examples(table: InputTable, at: int) -> str:
    """The first few distinct values under a header."""
    column = table.raw.columns[at]
    index = column.index[table.header + 1 :]
    if not (top := index[:_SAMPLED_ROWS]).any():
        top = index[index > 0][:_SAMPLED_ROWS]
    distinct = pd.unique(top[top > 0]).tolist()
    shown = [quoted(column.values[one])[1:-1][:30] for one in distinct[:_EXAMPLES]]
    return "; ".join(shown + ["..."] * (len(distinct) > _EXAMPLES))
