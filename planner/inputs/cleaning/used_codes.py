"""The item or depot codes that Demand and Stocking refer to."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from planner.inputs.cleaning.groups import says_total
from planner.inputs.table import InputTable
from planner.inputs.values.codes import CodeBook, cell_text


@dataclass(frozen=True, eq=False)
class UsedCodes:
    """`field` is "item" or "depot". The codes are collected only if someone asks."""

    demand: Sequence[InputTable]
    stocking: InputTable
    field: str

    def has(self, code: object) -> bool:
        """Whether a code is in use, which shows that its row is no total or heading."""
        return bool(self._book.matches(code))

    def share(self, codes: Sequence[str]) -> float:
        """The share of Demand's rows that have one of these codes."""
        book = CodeBook(codes)
        found = sum(table.cells(self.field).where(book.matches).sum() for table in self.demand)
        return float(found / max(sum(map(len, self.demand)), 1))

    @cached_property
    def _book(self) -> CodeBook:
        used = []
        for table in (*self.demand, self.stocking):
            cells, is_line = table.cells(self.field), table.cells("date").filled
            for key in {"item", "depot"} & table.positions.keys():
                is_line &= table.cells(key).filled
            used += cells.take(is_line | ~says_total(cells)).values[1:]
        return CodeBook(map(cell_text, used))
