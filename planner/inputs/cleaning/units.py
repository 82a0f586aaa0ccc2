"""The Units sheet, and the factor that turns each line's unit into its item's."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.inputs.cleaning.groups import is_only_total
from planner.inputs.cleaning.rows import known_codes, typed_columns, without_totals
from planner.inputs.columns import parse_column
from planner.inputs.log import Log
from planner.inputs.names import counted, name_key, named_items, quoted
from planner.inputs.raw import Cells
from planner.inputs.schema import aliases
from planner.inputs.table import InputTable
from planner.inputs.values.codes import CodeBook, cell_text
from planner.inputs.values.words import PIECES
from planner.settings import Settings

_MOST_WARNINGS = 8
_PIECE = "piece"
_SAME = {"bx": "box", "boxes": "box", "pk": "pack", "packs": "pack", "sets": "set"}
_SAME |= dict.fromkeys(("meter", "meters", "metre", "metres", "mtr"), "m")
_SAME |= dict.fromkeys(("liter", "liters", "litre", "litres", "ltr"), "l")
_SAME |= dict.fromkeys(("kgs", "kilo", "kilogram"), "kg") | dict.fromkeys(PIECES, _PIECE)
_COUNT_IN_NAME = re.compile(r"(?:pack|box|bag|case|carton|set)of(\d{1,6})")
_ENTRY_QUANTITIES = frozenset(map(name_key, aliases.ENTRY_QUANTITY))


@dataclass(frozen=True, eq=False)
class UnitFactors:
    """`factors` is by item ("" for any) and unit. `own` is each item's unit, where Items has it."""

    factors: dict[tuple[str, str], float]
    own: dict[str, str]

    def of_lines(
        self, table: InputTable, items: Cells, settings: Settings, log: Log
    ) -> NDArray[np.float64]:
        """A unit that cannot be converted counts as the item's own, with a warning."""
        field = _unit_field(table)
        if field is None:
            return np.ones(len(table))
        stated = parse_column(table, "factor", settings, log).numbers()
        if count := int(((stated > 0) & (stated != 1)).sum()):
            effect = f"multiplies the quantity of {counted(count, 'line')}"
            has_no_unit = field == "factor"
            log.readings.judge(table, table.positions["factor"], effect, is_large=has_no_unit)
        needs_factor, units = ~(stated > 0), table.cells(field)
        base = len(units.values)
        index, pairs = pd.factorize(
            items.index.astype(np.int64) * base + units.index * needs_factor
        )
        found = [(items.values[pair // base], units.values[pair % base]) for pair in pairs.tolist()]
        own = self._own_units(table, items, found)
        factors = np.ones(len(found))
        doubts: dict[tuple[str, str, float], list[int]] = defaultdict(list)
        for at, (item, unit) in enumerate(found):
            if (factor := self._factor(item, _key(unit), _key(own.get(item)))) is None:
                factor = _count_in_name(_key(unit)) if _key(own[item]) == _PIECE else 1.0
                doubts[cell_text(unit), own[item], factor].append(at)
            factors[at] = factor
        for (unit, usual, factor), ats in islice(doubts.items(), _MOST_WARNINGS):
            log.warn(
                f"lines of {named_items([found[at][0] for at in ats])} are in {quoted(unit)}, not "
                f"in {quoted(usual)}; one {quoted(unit)} counts as {factor:g} {quoted(usual)} "
                "until you give its Factor on the sheet Units",
                table.name,
                table.cell(field, int(np.argmax(index == ats[0]))),
                found[ats[0]][0] if len(ats) == 1 else "",
            )
        if len(doubts) > _MOST_WARNINGS:
            log.warn(
                f"{len(doubts) - _MOST_WARNINGS:,} more units have no Factor on Units; if this "
                f"column holds no units of measure, add '{table.header_of(field)} = ignore' to the "
                "setting Column names",
                table.name,
            )
        return np.where(needs_factor, factors[index], stated)

    def _own_units(
        self, table: InputTable, items: Cells, found: list[tuple[str, object]]
    ) -> dict[str, str]:
        """Without a unit on Items, it is the line's base unit, or else the smallest in use."""
        in_use: dict[str, str] = {}
        for item, unit in found:
            is_converted = any((code, _key(unit)) in self.factors for code in (item, ""))
            is_first = item not in in_use or _key(unit) == _PIECE
            if unit is not None and not is_converted and is_first:
                in_use[item] = cell_text(unit)
        bases = table.cells("base_unit")
        codes, units = items.index[bases.filled].tolist(), bases.index[bases.filled].tolist()
        for code, unit in dict(zip(codes, units, strict=True)).items():
            in_use[items.values[code]] = cell_text(bases.values[unit])
        return in_use | self.own

    def _factor(self, item: str, unit: str, own: str) -> float | None:
        if (item, unit) in self.factors and unit != own:
            return self.factors[item, unit]
        if unit in ("", own):
            return 1.0
        pieces_in_own = self.factors.get((item, own), self.factors.get(("", own)))
        if unit == _PIECE and pieces_in_own:  # the item is stocked by the box
            return 1 / pieces_in_own
        return self.factors.get(("", unit))


def clean_units(
    table: InputTable, items: pd.DataFrame, book: CodeBook, settings: Settings, log: Log
) -> UnitFactors:
    """The factors on the Units sheet, with each item's own unit from `items`."""
    has_unit = items[items["unit"] != ""]
    own = dict(zip(has_unit["item"].tolist(), has_unit["unit"].tolist(), strict=True))
    factors: dict[tuple[str, str], float] = {}
    if not len(
        table := without_totals(table, "unit", "factor", log, lambda unit: not is_only_total(unit))
    ):
        return UnitFactors(factors, own)
    codes = known_codes(table, "item", book, "Items")
    for index in np.flatnonzero(codes.bad).tolist():
        message = f"Item {codes.faults[int(codes.cells.index[index])]}"
        log.warn(message, table.name, table.cell("item", index), kind="unknown item")
    table, owners = table.only(~codes.bad), codes.meanings().take(~codes.bad)
    columns, bad = typed_columns(table, ["unit", "factor"], owners, settings, log)
    for index in np.flatnonzero(~bad).tolist():
        key, factor = (owners[index] or "", _key(columns["unit"][index])), columns["factor"][index]
        if factors.setdefault(key, factor) != factor:
            message = f"{quoted(columns['unit'][index])} has another Factor above; keep one of them"
            log.error(message, table.name, table.cell("factor", index), key[0])
    return UnitFactors(factors, own)


def _unit_field(table: InputTable) -> str | None:
    """The column with the unit of the quantity that is read. None if that is the item's own."""
    quantity, unit, types = (
        name_key(table.header_of(f)) for f in ("quantity", "unit", "movement_type")
    )
    if (unit, types) == ("unitofmeasurecode", "entrytype"):
        return None  # Business Central's ledger names the unit of the sale, but counts base units
    if quantity in map(name_key, ("Base quantity", *aliases.BASE_QUANTITY)):
        return None
    is_entry = quantity in _ENTRY_QUANTITIES
    fields = ("entry_unit", "unit", "factor") if is_entry else ("unit", "base_unit", "factor")
    return next((field for field in fields if field in table.positions), None)


@lru_cache(1000)
def _key(unit: object) -> str:
    key = name_key(cell_text(unit).replace("(s)", ""))
    return _SAME.get(key, key)


def _count_in_name(unit: str) -> float:
    if found := _COUNT_IN_NAME.fullmatch(unit):
        return float(found[1]) or 1.0
    return 12.0 if unit in ("dozen", "dozens", "doz") else 1.0
