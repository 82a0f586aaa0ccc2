"""An item master with a row for each plant: the DC's row is the item, the others are Stocking."""

from dataclasses import replace

import numpy as np
import pandas as pd

from planner.inputs.headers import is_everyday_word
from planner.inputs.log import Log
from planner.inputs.names import WHERE_TO_SET, counted, listing, named_items, quoted
from planner.inputs.raw import Cells
from planner.inputs.schema import STOCKING
from planner.inputs.table import InputTable
from planner.inputs.values.codes import CodeBook, cell_text

_OF_THE_PART = ("item", "lead_time", "target")
"""Fields that Stocking has too, but that do not describe the stock of one location."""


def find_dc_plant(items: InputTable, depots: InputTable, dc_name: str, log: Log) -> str:
    """What the master calls the DC, or "" if it does not have a row for each plant.

    The DC is the plant that DC name gives, or else the only one that is not on Depots.
    """
    codes, plants = items.cells("item"), items.cells("depot")
    if len(plants.values) <= 2:
        return ""
    pairs = pd.DataFrame({"item": codes.index, "plant": plants.index})[codes.filled & plants.filled]
    if not pairs.drop_duplicates()["item"].duplicated().any():
        return ""
    names = [cell_text(name) for name in plants.take(codes.filled).values[1:]]
    if own := CodeBook(names).find(dc_name):
        return own
    book = CodeBook(map(cell_text, depots.cells("depot").values[1:]))
    others = [name for name in names if not book.matches(name)]
    if len(others) == 1:
        return others[0]
    if len(others) < len(names) or not is_everyday_word(items.header_of("depot")):
        log.warn(
            f"the items have a row for each {quoted(items.header_of('depot'))} "
            f"({listing(names, 6)}), but it is not clear which is the DC; set DC name to it, "
            f"{WHERE_TO_SET}, and list the others on Depots",
            items.name,
            items.address(items.header, items.positions["depot"]),
        )
    return ""


def without_plants(items: InputTable) -> InputTable:
    """Items on which a column such as Location or Plant does not tell rows apart."""
    for at in items.columns_of("depot"):
        items = items.not_reading(at)
    return items


def split_by_plant(
    master: InputTable, dc_plant: str, depots: InputTable, log: Log
) -> tuple[InputTable, InputTable]:
    """The rows that are Items, and those that are Stocking, as two tables on the same sheet."""
    codes, plants = master.cells("item"), master.cells("depot")
    at_dc = plants.where(CodeBook([dc_plant]).matches) | ~plants.filled
    at_depot = plants.where(CodeBook(map(cell_text, depots.cells("depot").values[1:])).matches)
    at_depot &= ~at_dc
    place = master.name, master.address(master.header, master.positions["depot"])
    log.note(
        f"there is a row for each plant: those of {quoted(dc_plant)} are read as Items, and "
        f"{counted(int(at_depot.sum()), 'row')} of the depots as Stocking",
        *place,
    )
    if (elsewhere := ~at_dc & ~at_depot).any():
        names = listing([quoted(name) for name in plants.take(elsewhere).values[1:]], 6)
        log.note(f"left out: the rows of {names}, as they are not on Depots", *place)
    stands_in = (
        ~np.isin(codes.index, codes.index[at_dc]) & ~pd.Series(codes.index).duplicated().to_numpy()
    )
    items = master
    if stands_in.any():
        log.warn(
            f"there is no row at {quoted(dc_plant)} for "
            f"{named_items(list(map(cell_text, codes.take(stands_in).values[1:])))}, so another "
            "plant's lead time is taken for the supplier's; add the row",
            master.name,
            master.cell("item", int(stands_in.argmax())),
        )
        for field in _shared_fields(master) - {"depot", *_OF_THE_PART}:
            cells = master.cells(field)
            items = items.with_cells(field, Cells(cells.values, cells.index * ~stands_in))
    return items.only(at_dc | stands_in), _as_stocking(master, at_dc | stands_in).only(at_depot)


def _shared_fields(master: InputTable) -> set[str]:
    return master.positions.keys() & {column.field for column in STOCKING.all_columns}


def _as_stocking(master: InputTable, is_item: np.ndarray) -> InputTable:
    """A plant's lead time is the one from the DC, unless it only repeats the supplier's."""
    fields, times, codes = _shared_fields(master), master.cells("lead_time"), master.cells("item")
    of_supplier = np.zeros(len(codes.values), np.int32)
    of_supplier[codes.index[is_item]] = times.index[is_item]
    is_own = (times.index != of_supplier[codes.index]) & ~times.where(lambda v: cell_text(v) == "0")
    matches = {at: match for at, match in master.matches.items() if match.field in fields}
    table = replace(
        master.with_cells("lead_time", Cells(times.values, times.index * is_own)),
        spec=STOCKING,
        matches=matches,
        positions={field: at for field, at in master.positions.items() if field in fields},
    )
    return table.passing_over(set(range(len(master.headers))) - matches.keys(), None)
