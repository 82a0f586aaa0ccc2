"""Which of a workbook's sheets, or of a folder's files, is which input sheet."""

import re

from planner.inputs.names import name_key
from planner.inputs.schema import DEMAND, SHEETS, InputSheet

_NAMES = {
    name_key(name): (sheet, rank)
    for sheet in SHEETS
    for rank, name in enumerate((sheet.name, *sheet.aliases))
}
_PART_OF_DEMAND = re.compile(r"\s*demand[ _-]*\d[\dq _-]*", re.IGNORECASE)


def is_input_sheet(name: str) -> bool:
    """Whether a sheet with this name may be read: Items, "stocking " or "Demand 2024", say."""
    return identify(name) is not None


def identify(name: str) -> tuple[InputSheet, int] | None:
    """The input sheet that a name stands for, and its rank: the lowest wins."""
    return (DEMAND, 0) if _PART_OF_DEMAND.fullmatch(name) else _NAMES.get(name_key(name))
