"""Result sheets for a company with one warehouse, which has no use for the words DC and depot."""

import re
from collections.abc import Sequence
from dataclasses import replace

from planner.sheets.sheet import Column, Sheet

_OF_A_NETWORK = re.compile(r"\bDC\b|\b[Dd]epot")
_PLACES = ("Location", "From", "To", "To move")


def for_one_warehouse(sheets: Sequence[Sheet]) -> tuple[Sheet, ...]:
    """The sheets with their columns of locations hidden, and no help on the DC or on depots.

    Tables that stand below each other share their columns, so none of those can be hidden.
    """

    def plain(column: Column, can_hide: bool) -> Column:
        sentences = re.split(r"(?<=\.) ", column.help)
        help = " ".join(one for one in sentences if not _OF_A_NETWORK.search(one))
        return replace(
            column, help=help, width=0 if can_hide and column.name in _PLACES else column.width
        )

    return tuple(
        replace(
            sheet,
            tables=tuple(
                replace(
                    table,
                    columns=tuple(plain(one, len(sheet.tables) == 1) for one in table.columns),
                )
                for table in sheet.tables
            ),
        )
        for sheet in sheets
    )
