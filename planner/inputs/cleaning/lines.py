"""Demand lines as they were read, each with the place it came from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from planner.inputs.raw import Mask, cell_address


@dataclass(frozen=True, eq=False)
class Lines:
    """`frame` has date, item, depot, quantity (as typed), and the quantity's sheet, row and column.

    There, `sheet` is a position in `sheets`. `span` is the first and last day that they cover.
    """

    frame: pd.DataFrame
    sheets: tuple[str, ...]
    span: tuple[date, date] | None

    @classmethod
    def joined(cls, parts: Sequence["Lines"]) -> "Lines":
        frames = [part.frame.assign(sheet=np.int16(at)) for at, part in enumerate(parts)]
        days = [day for part in parts for day in part.span or ()]
        return cls(
            pd.concat(frames, ignore_index=True),
            tuple(part.sheets[0] for part in parts),
            (min(days), max(days)) if days else None,
        )

    def only(self, keep: Mask) -> "Lines":
        return self if keep.all() else replace(self, frame=self.frame[keep])

    def place(self, index: int) -> tuple[str, str]:
        """The sheet and cell of a line's quantity."""
        sheet, row, column = (int(self.frame[f].iat[index]) for f in ("sheet", "row", "column"))
        return self.sheets[sheet], cell_address(row, column)

    def first(self, rows: Mask) -> tuple[str, str]:
        return self.place(int(rows.argmax()))
