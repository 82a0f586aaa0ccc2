"""Demand lines as they were read, each with the place it came from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from planner.inputs.raw import Mask, cell_address


@dataclass(frozen=True, eq=False)
class Lines:
    """`frame` has date, item, depot, quantity, and the quantity's sheet, row and column.

    There, `sheet` is a position in `sheets`.
    """

    frame: pd.DataFrame
    sheets: tuple[str, ...]

    @classmethod
    def joined(cls, parts: Sequence["Lines"]) -> "Lines":
        frames = [part.frame.assign(sheet=np.int16(at)) for at, part in enumerate(parts)]
        return cls(pd.concat(frames, ignore_index=True), tuple(part.sheets[0] for part in parts))

    @property
    def quantity(self) -> NDArray[np.float64]:
        return self.frame["quantity"].to_numpy()

    def only(self, keep: Mask) -> "Lines":
        return self if keep.all() else replace(self, frame=self.frame[keep])

    def with_quantity(self, quantity: ArrayLike) -> "Lines":
        return replace(self, frame=self.frame.assign(quantity=np.asarray(quantity)))

    def place(self, index: int) -> tuple[str, str]:
        """The sheet and cell of a line's quantity."""
        sheet, row, column = (int(self.frame[f].iat[index]) for f in ("sheet", "row", "column"))
        return self.sheets[sheet], cell_address(row, column)

    def first(self, rows: Mask) -> tuple[str, str]:
        return self.place(int(rows.argmax()))

    def find(self, item: str, day: date, least: float) -> tuple[str, str]:
        """The place of an item's line on a day that has at least this quantity."""
        near = self.only(
            (self.quantity >= least) & (self.frame["date"] == pd.Timestamp(day)).to_numpy()
        )
        found = (near.frame["item"] == item).to_numpy()
        return near.first(found) if found.any() else (self.sheets[0], "")
