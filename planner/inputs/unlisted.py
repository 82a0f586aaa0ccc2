"""A start from Demand alone: the codes that it holds, for an empty Items or Depots."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from planner.inputs.cleaning.groups import is_group_heading, says_total
from planner.inputs.cleaning.movements import demand_movements, with_movement_column
from planner.inputs.headers import match_name
from planner.inputs.log import Log
from planner.inputs.names import name_key
from planner.inputs.readings import CodeList
from planner.inputs.schema import ITEMS
from planner.inputs.table import InputTable
from planner.inputs.values.codes import CodeBook, cell_text
from planner.settings import DIRECT_SUFFIX, Settings


class _Codes(NamedTuple):
    codes: list[str]
    descriptions: list[str]


def places_in(demand: Sequence[InputTable], settings: Settings) -> list[str]:
    """The depots that Demand's orders name. A receipt's supplier and a total are none."""
    places = _codes(demand, "depot").codes
    if len(places) > 1:
        places = _codes([_orders(table, settings) for table in demand], "depot").codes
    return list({name_key(name): name.removesuffix(DIRECT_SUFFIX) for name in places}.values())


def code_lists(
    tables: Mapping[str, InputTable], demand: Sequence[InputTable], settings: Settings
) -> tuple[CodeList, ...]:
    """What to list on Items and on Depots, for each of them that is empty and should not be."""
    lists = []
    items, depots = tables["Items"], tables["Depots"]
    if len(items) and len(depots):
        return ()
    orders = [kept if len(kept := _orders(table, settings)) else table for table in demand]
    if not len(items) and (found := _codes(orders, "item")).codes:
        lists.append(CodeList("Items", items.layout, *found))
    if not len(depots) and len(places := _codes(orders, "depot").codes) > 1:
        excluded = map(cell_text, tables["Exclusions"].cells("depot").values[1:])
        others = CodeBook([settings.dc_name, settings.direct_depot, *excluded])
        places = [name for name in places if not others.matches(name)]
        if places:
            lists.append(CodeList("Depots", depots.layout, places, []))
    return tuple(lists)


def _orders(table: InputTable, settings: Settings) -> InputTable:
    """The rows whose movement type is demand. The reading proper reports on them later."""
    return demand_movements(with_movement_column(table, settings, Log()), settings, Log())


def _codes(demand: Sequence[InputTable], field: str) -> _Codes:
    """The distinct codes in a column, sorted, and the description beside each if there is one."""
    found: dict[str, tuple[str, str]] = {}
    for table in demand:
        cells = table.cells(field)
        is_line = cells.filled & ~says_total(cells)
        if "date" in table.positions:
            is_line &= table.cells("date").filled | ~cells.where(is_group_heading)
        names: dict[int, str] = {}
        if field == "item" and (at := _description_column(table)) is not None:
            texts = table.cells_at(at)
            pairs = zip(
                cells.index[texts.filled].tolist(), texts.index[texts.filled].tolist(), strict=True
            )
            names = {code: cell_text(texts.values[text]) for code, text in dict(pairs).items()}
        for index in sorted(set(cells.index[is_line].tolist())):
            if code := cell_text(cells.values[index]):
                found.setdefault(code.casefold(), (code, names.get(index, "")))
    rows = sorted(found.values())
    return _Codes([code for code, _ in rows], [name for _, name in rows])


def _description_column(table: InputTable) -> int | None:
    description = (ITEMS.column("description"),)
    return next(
        (
            at
            for at, header in table.unread.items()
            if match_name(header, description) and name_key(header) != "name"
        ),
        None,
    )
