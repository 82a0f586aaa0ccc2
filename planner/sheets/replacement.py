"""What a save is to hold, and what that does to the files that are there."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from planner.sheets.sheet import Sheet


class Contents(NamedTuple):
    """The sheets to save. If they `outdate` the other results there, a workbook drops those."""

    sheets: Sequence[Sheet]
    outdate: bool = False


class Replacement(NamedTuple):
    """`writers` make the new files. `copied` has the old ones to keep a copy of, and why."""

    writers: Mapping[Path, Callable[[Path], object]]
    copied: Mapping[Path, str]
    notices: Sequence[str]
    removed: Sequence[Path] = ()
