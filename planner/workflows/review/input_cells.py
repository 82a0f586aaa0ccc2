"""Which cells of Items and Stocking hold a row's current values, and what Apply writes there."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple, Protocol

from planner.inputs.dataset import Dataset
from planner.inputs.names import counted, listing
from planner.network import NO_STOCK
from planner.portfolio.networks import DC
from planner.problems import Problem
from planner.workflows.review.state import CellChange, ReviewRow, StockRule

ITEMS, STOCKING = "Items", "Stocking"
POINT, MIN, MAX, QUANTITY = "current_reorder_point", "current_min", "current_max", "order_quantity"


class InputCell(NamedTuple):
    """A cell of the input, wherever its row and column stand.

    `sheet` and `field` are the schema's names. `depot` is "" on Items.
    """

    sheet: str
    item: str
    depot: str
    field: str


class InputValues(Protocol):
    def value_at(self, cell: InputCell) -> object:
        """The cell's value; None if it is blank, or has no row, column or sheet yet."""


class RowCells(NamedTuple):
    """The cells to write for one row, and the order quantity that the input gives afterwards."""

    cells: tuple[CellChange, ...]
    order_quantity: int
    adds_row: bool


def cell_of(item: str, change: CellChange) -> InputCell:
    return InputCell(change.sheet, item, change.depot, change.field)


def uses_min_max(data: Dataset) -> bool:
    """Whether the input gives today's values as Current min and Current max."""
    tables = data.items, data.stocking
    return _has_only_min(data) or any(t["current_order_quantity"].notna().any() for t in tables)


def direct_stock_warnings(data: Dataset) -> Iterator[Problem]:
    """With Excel closed, the planner has to clear what Apply would: see `_without_direct_stock`.

    A Min and Max there need no warning, as they take the place of the values on Items.
    """
    rows = data.stocking[data.stocking["current_order_quantity"].isna()]
    rows = rows[(rows["depot"] == data.settings.direct_depot) & (rows[POINT] > NO_STOCK)]
    if len(rows):
        message = (
            f"Stocking has a current reorder point at {data.settings.dc_name} for "
            f"{counted(len(rows), 'item')} ({listing(rows['item'].tolist(), 3)}), which is added "
            "to the one on Items. The export has one value for the two: clear this cell when you "
            "put that value on Items"
        )
        yield Problem("warning", message, *data.place(STOCKING, POINT, rows["row"].iloc[0]))


def _has_only_min(data: Dataset) -> bool:
    return any(MIN in one.columns and POINT not in one.columns for one in data.layouts.values())


class CurrentCells:
    """Apply writes today's values in the form that the input has them: as R, or as Min and Max."""

    def __init__(self, data: Dataset, book: InputValues) -> None:
        self._data, self._book = data, book
        on_sheet = data.stocking[data.stocking["row"] > 0]
        self._stocking_rows = set(zip(on_sheet["item"], on_sheet["depot"], strict=True))

    def for_rule(self, row: ReviewRow, rule: StockRule) -> RowCells:
        """What makes `rule` the row's current values."""
        own = InputCell(STOCKING, *row.key, "")
        values: dict[InputCell, int | None] = {}
        if row.role == DC:
            own = InputCell(ITEMS, row.item, "", "")
            values = self._without_direct_stock(row.item)
        fields = {*self._filled(own), *(cell.field for cell in values if cell.field != POINT)}
        if not fields & {POINT, MIN}:
            fields.update(self._usual_fields[own.sheet])
        point, quantity = rule
        new = {POINT: point, MIN: point + 1, MAX: point + quantity}
        values |= {own._replace(field=field): new[field] for field in new if field in fields}
        if MAX not in fields:
            quantity = row.quantity_to_load(rule)
            if quantity != row.quantity_now:
                values[own._replace(field=QUANTITY)] = quantity
        cells = tuple(
            CellChange(cell.sheet, cell.depot, cell.field, self._storable(cell), value)
            for cell, value in values.items()
        )
        return RowCells(cells, quantity, row.role != DC and row.key not in self._stocking_rows)

    def _without_direct_stock(self, item: str) -> dict[InputCell, int | None]:
        """Stocking may hold values for the DC's own customers, which count on top of the DC's."""
        direct = InputCell(STOCKING, item, self._data.settings.direct_depot, "")
        if (item, direct.depot) not in self._stocking_rows:
            return {}
        cells = (direct._replace(field=field) for field in self._filled(direct))
        values = {cell: NO_STOCK if cell.field == POINT else None for cell in cells}
        return {cell: new for cell, new in values.items() if new != self._book.value_at(cell)}

    def _filled(self, row: InputCell) -> list[str]:
        cells = (row._replace(field=field) for field in (POINT, MIN, MAX))
        return [cell.field for cell in cells if self._book.value_at(cell) not in (None, "")]

    @cached_property
    def _usual_fields(self) -> dict[str, list[str]]:
        """For a blank row: the fields of its sheet's first filled row, or the other sheet's."""
        found: dict[str, list[str]] = {}
        for sheet, rows in ((ITEMS, self._data.items), (STOCKING, self._data.stocking)):
            for _, row in rows[rows[POINT].notna()].head(1).iterrows():
                found[sheet] = self._filled(InputCell(sheet, row["item"], row.get("depot", ""), ""))
        otherwise = [MIN, MAX] if _has_only_min(self._data) else [POINT]
        otherwise = next(filter(None, found.values()), otherwise)
        return {sheet: found.get(sheet) or otherwise for sheet in (ITEMS, STOCKING)}

    def _storable(self, cell: InputCell) -> float | str | None:
        value = self._book.value_at(cell)
        return value if value is None or isinstance(value, int | float | str) else str(value)
