"""A formula's arguments, read by the same rules as the input sheets."""

from collections.abc import Sequence
from typing import Any

from planner.excel.cell_errors import ERROR_TEXTS, error_text
from planner.excel.formulas.arguments import Argument, BadArgument
from planner.inputs.headers import match_name
from planner.inputs.schema import STOCKING, Definition
from planner.inputs.values.parse import AmbiguousNumber, BadValue, Notation, parse_value
from planner.network import DAYS_A_YEAR, Depot, Target
from planner.settings import Settings

_REQUIRED = ("depot", "orders_a_year", "lead_time")
_OPTIONAL = ("order_sizes", "order_quantity", "target", "wait_time", "fixed_reorder_point")
_COLUMNS = tuple(STOCKING.column(field) for field in (*_REQUIRED, *_OPTIONAL))


def read_argument(argument: Argument, given: object) -> Any:
    """The argument's value, or None if it is blank."""
    rows = _rows(given)
    cells = [cell for row in rows for cell in row]
    if all(cell is None or cell == "" for cell in cells):
        return None
    if argument.shape == "table":
        return _depots(rows)
    if argument.shape == "cell" and len(cells) > 1:
        raise BadArgument(f"{argument.name} is a range of {len(cells):,} cells; give one value.")
    grid = [[_value(argument, cell, argument.name) for cell in row] for row in rows]
    if argument.shape != "list":
        return grid if argument.shape == "grid" else grid[0][0]
    values = [value for row in grid for value in row if value is not None]
    return [size for sizes in values for size in sizes] if argument.kind == "sizes" else values


def _rows(given: object) -> list[Sequence[Any]]:
    """A range arrives as one value, a flat list or a list of rows."""
    if not isinstance(given, list | tuple):
        return [[given]]
    return list(given) if given and isinstance(given[0], list | tuple) else [given]


def _value(entry: Definition, cell: object, what: str, unit: float = 1.0) -> Any:
    error = error_text(cell) or (cell if isinstance(cell, str) and cell in ERROR_TEXTS else "")
    if error:
        raise BadArgument(f"{what} is the error {error}; correct that cell first.", error)
    try:
        return parse_value(entry, cell, Notation(unit=unit))
    except AmbiguousNumber:  # a formula has no setting Decimal mark
        raise BadArgument(
            f"{what} is the text '{cell}', in which a point or a comma could mark decimals or "
            "thousands; enter it as a number."
        ) from None
    except BadValue as fault:
        raise BadArgument(f"{what} {fault}.") from None


def _depots(rows: list[Sequence[Any]]) -> list[Depot]:
    places: dict[str, tuple[int, float]] = {}
    for index, header in enumerate(rows[0]):
        match = match_name(header, _COLUMNS)
        if match and (match.field not in places or match.rank == 0):
            places[match.field] = index, match.unit
    if missing := [one.name for one in _COLUMNS[: len(_REQUIRED)] if one.field not in places]:
        raise BadArgument(
            f"depots has no column {' or '.join(missing)}; include the headers in the range."
        )
    depots = []
    for number, row in enumerate(rows[1:], 2):
        values = {}
        for field, (index, unit) in places.items():
            column = STOCKING.column(field)
            value = _value(column, row[index], f"{column.name} in row {number} of depots", unit)
            if value is not None:
                values[field] = value
        if values:
            depots.append(_depot(values, number))
    if not depots:
        raise BadArgument("depots has only headers; add a row for each depot.")
    return depots


def _depot(values: dict[str, Any], row: int) -> Depot:
    for column in _COLUMNS[: len(_REQUIRED)]:
        if column.field not in values:
            raise BadArgument(f"{column.name} in row {row} of depots is blank; fill it in.")
    wait = values["wait_time"].at(values["lead_time"]) if "wait_time" in values else 0.0
    return Depot(
        values["depot"],
        values["orders_a_year"] / DAYS_A_YEAR,
        values.get("order_sizes", (1,)),
        values["lead_time"],
        values.get("order_quantity", 1),
        Target(values.get("target", Settings.fill_rate_target), wait),
        fixed_reorder_point=values.get("fixed_reorder_point"),
    )
