"""What the schema says about a sheet, a column and a setting."""

import math
from collections.abc import Collection
from dataclasses import KW_ONLY, dataclass
from typing import Literal

Kind = Literal[
    "code",  # an item or a depot: text, kept as typed
    "text",
    "choice",  # one of `choices`
    "flag",  # yes or no
    "number",
    "whole",
    "days",
    "target",  # a share below 100%: 0.95, 95 or 95%
    "rate",  # a share that may reach 100%: 0.25, 25 or 25%
    "ratio",  # 1.2 or 120%
    "date",
    "wait",  # days, or "lead time + N"
    "sizes",  # whole numbers, as in "1; 1; 2"
    "any",  # a setting's value, read as that setting says
]


@dataclass(frozen=True)
class Definition:
    """Something that a planner fills in. `field` is its name in the code."""

    name: str
    field: str
    kind: Kind
    help: str
    _: KW_ONLY
    choices: tuple[str, ...] = ()
    minimum: float = 0
    maximum: float = math.inf
    aliases: tuple[str, ...] = ()
    """Other names that are understood, the most telling first."""


@dataclass(frozen=True, kw_only=True)
class InputColumn(Definition):
    """A column of an input sheet. `width` is in characters."""

    required: bool = False
    width: float = 14
    zero_is_blank: bool = False
    """Whether 0 is what an ERP writes where no value was entered."""
    vital: bool = True
    """Whether a cell that cannot be read is an error. If not, it is a blank, with a warning."""
    costs_row: bool = False
    """Whether a cell that cannot be read costs its row, as a blank would mean something else."""
    several: bool = False
    """Whether every column that fits is read, and not just the best named one."""

    @property
    def header(self) -> str:
        return self.name


@dataclass(frozen=True, kw_only=True)
class Setting(Definition):
    """A row of the Settings sheet. `field` is the attribute of `Settings` that holds it."""

    group: str = ""
    blank: str = ""
    """What is used when the setting has no value of its own."""
    reading: bool = False
    """Whether it governs how the input is read, so that a scenario cannot change it."""


@dataclass(frozen=True)
class InputSheet:
    """An input sheet. `row` completes the sentence "A row is ..."."""

    name: str
    row: str
    columns: tuple[InputColumn, ...]
    required: bool = False
    aliases: tuple[str, ...] = ()
    export_columns: tuple[InputColumn, ...] = ()
    """Columns that are understood in an ERP's export, but that the template does not offer."""

    @property
    def all_columns(self) -> tuple[InputColumn, ...]:
        return self.columns + self.export_columns

    @property
    def headers(self) -> list[str]:
        return [column.header for column in self.columns]

    def fields(self, but: Collection[str] = ()) -> list[str]:
        """The fields of `columns`, but for those that the caller reads in its own way."""
        return [column.field for column in self.columns if column.field not in but]

    def column(self, field: str) -> InputColumn:
        return next(column for column in self.all_columns if column.field == field)
