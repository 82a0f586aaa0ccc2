"""From stock movements to demand: which types count, and which sign is an order."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from planner.inputs.cleaning.groups import follows
from planner.inputs.cleaning.rows import leave_out
from planner.inputs.columns import ParsedColumn, parse_column
from planner.inputs.lines import Lines
from planner.inputs.log import Log
from planner.inputs.names import WHERE_TO_SET, counted, listing, name_key, quoted
from planner.inputs.orders import after_returns
from planner.inputs.period_headers import names_period
from planner.inputs.raw import Cells, Mask
from planner.inputs.table import InputTable
from planner.inputs.tally import Tally
from planner.inputs.values.codes import cell_text
from planner.inputs.values.words import FEW_VALUES, word_key, word_keys
from planner.settings import Settings

_BLANK = "(blank)"
_RETURN = re.compile(
    r"return|revers|credit|storno|retour|devolu|estorno|gutschrift|^65[1357]$", re.IGNORECASE
)
_FEW_LINES = 20
_MOVEMENT_HEADER = re.compile(
    r"movement|movim|mouvement|bewegung|beweging|mutatie|ruchu|pohyb|hareket|mozgas|rorelse|"
    r"движени|移动|移動|^mo?v[mt]?t?(?:type|typ|code)$|^(?:tra?ns?|txn|trx)(?:action)?(?:type|code)$"
)
_SAP_ISSUES = frozenset(("201", "221", "241", "251", "261", "281", "291", "601"))
_SAP_OTHERS = re.compile(r"10[1-6]|12[23]|161|3[0-5][1-6]|41[12]|5[0-6][1-6]|6[45][1-7]|7[01][1-8]")
_NOT_MOVEMENTS = re.compile(r"loc|lager|cent|cust|client|kund|bin|room|dep|group|route|user|rep")
NOT_DEMAND = re.compile(
    r"(?:goods|material|stock|positive|negative|internal|inventory)?"
    r"(?:receipts?|purchase(?:receipt|order|invoice)?|transfer(?:in|out|order|s|t|encia)?|"
    r"adjust(?:ment)?|adjmt|scrap(?:ped)?|reconciliation|stocktake|cyclecount|wareneingang|zugang|"
    r"einkauf|umlagerung|umbuchung|inventur|verschrottung|reception|achat|inventaire|entree|compra|"
    r"entrada|traslado|traspaso|ajuste|recebimento|trasferimento|acquisto|carico|ontvangst|inkoop|"
    r"overboeking|siirto|osto|overforing|prevod|"
    r"inleverans|przyjecie|przesuniecie|приход|перемещение|入库|调拨|入庫)"
)
"""Words for movements that are no customer's order, by `name_key`."""
_DIRECTIONS = (
    word_keys("S H"),
    word_keys("In Out"),
    word_keys("Debit Credit"),
    word_keys("Inbound Outbound"),
)


def with_movement_column(table: InputTable, settings: Settings, log: Log) -> InputTable:
    """Finds the movement types under a header that we do not know, by what the column holds."""
    if "movement_type" in table.positions or name_key(settings.demand_movement_types) == "all":
        return table
    for at, header in table.unread.items():
        if len(table.raw.columns[at].values) > FEW_VALUES:
            continue
        cells = table.cells_at(at)
        found = {_key(word_key(value)) for value in cells.values[1:]}
        is_listed = len(found) > 1 and _wanted(settings.demand_movement_types, found).keys() & found
        is_likely = _are_movement_types(name_key(header), found) and not follows(
            table, "item", cells
        )
        if (is_likely or is_listed) and not names_period(header):
            log.note(
                f"read {quoted(header)} as Movement type",
                table.name,
                table.address(table.header, at),
            )
            return table.reading(at, "movement_type", guess="it holds types of stock movement")
    return table


def _are_movement_types(header: str, values: set[str]) -> bool:
    if len(values) < 2:
        return False
    if _MOVEMENT_HEADER.search(header) and not re.search("dat|qty|quant|value|fecha", header):
        return True
    codes = {value[:3] for value in values if re.fullmatch(r"\d{3}(?!\d).*|[yz]\d\d", value)}
    is_sap = codes & _SAP_ISSUES and any(map(_SAP_OTHERS.fullmatch, codes))
    is_sap = is_sap or any(_reverses(code, codes & _SAP_ISSUES) for code in codes)
    if is_sap and len(codes) > len(values) / 2 and not _NOT_MOVEMENTS.search(header):
        return True
    return values in _DIRECTIONS or (
        any(map(NOT_DEMAND.fullmatch, values))
        and not re.search("comm|remark|note|descr|text|name|loc|dep", header)
    )


def demand_movements(table: InputTable, settings: Settings, log: Log) -> InputTable:
    """The rows whose movement type is demand, and those whose type cannot be read."""
    setting = settings.demand_movement_types
    if name_key(setting) == "all" or not len(table):
        return table
    if "movement_type" not in table.positions:
        if setting:
            log.fatal(
                "Demand movement types is set, but there is no column Movement type; name it in "
                "Column names, or clear the setting",
                table.name,
            )
        return table
    parsed = parse_column(table, "movement_type", settings, log)
    counts = _counts(parsed, ~parsed.bad)
    keys = {_key(name) for name in counts}
    if keys <= {_key(_BLANK)} or (not setting and len(keys) == 1):
        return table
    wanted = _wanted(setting, keys)
    place = table.name, table.cell("movement_type", 0)
    if not keys & wanted.keys():
        log.fatal(
            f"the movement types in {quoted(table.header_of('movement_type'))} are "
            f"{_described(counts)}; set Demand movement types, {WHERE_TO_SET}, to those that are "
            "customers' orders and their reversals. The other lines are then left out. With 'all', "
            "every line counts" + (f" (it is now {quoted(setting)})" if setting else ""),
            *place,
        )
        return table.only(np.zeros(len(table), bool))
    for name in [
        name for key, name in wanted.items() if key not in keys and not _reverses(key, keys)
    ]:
        log.warn(
            f"no line has the movement type {quoted(name)}; check Demand movement types", *place
        )
    for key in [key for key in sorted(keys - wanted.keys()) if _reverses(key, set(wanted))]:
        message = f"movement type {key} reverses {int(key) - 1} in SAP, but is left out"
        log.warn(f"{message}; add it to Demand movement types", *place)
    other = parsed.cells.spread([_key(v) not in wanted for v in parsed.values], bool) & ~parsed.bad
    return leave_out(
        table, other, f"of other movement types: {_described(_counts(parsed, other))}", log
    )


def signed(lines: Lines, types: Cells, settings: Settings, tally: Tally, log: Log) -> Lines:
    """The lines with orders positive and returns negative. `types` are their movement types."""
    quantity = lines.frame["quantity"].to_numpy()
    is_return = _are_returns(types.values)
    returns = types.spread(is_return, bool)
    sign = settings.demand_sign or _found_sign(lines.only(~returns), log)
    if sign == "negative":
        quantity = -quantity
        tally.turn_signs()
        log.note("negative quantities are read as orders, and positive as returns", lines.sheets[0])
    if returns.any() and not returns.all() and (quantity >= 0).all():  # an export without signs
        quantity = np.where(returns, -quantity, quantity)
        names = listing([name for name, back in zip(types.values, is_return, strict=True) if back])
        message = f"read as returns: {counted(int(returns.sum()), 'line')} of type {names}"
        log.note(message, *lines.first(returns))
        tally.after("Returns that were written without a minus", quantity)
    return lines.with_quantity(quantity)


def is_return_or_listed(types: Cells, settings: Settings) -> Mask:
    """The rows whose movement type names a return, or is among Demand movement types."""
    names = [cell_text(value) for value in types.values]
    wanted = _wanted(settings.demand_movement_types, set(map(_key, names)))
    is_listed = [bool(name) and _key(name) in wanted for name in names]
    return types.spread(np.logical_or(_are_returns(names), is_listed).tolist(), bool)


def _are_returns(types: Sequence[str | None]) -> list[bool]:
    keys = {_key(name) for name in types}
    return [bool(name and (_RETURN.search(name) or _reverses(_key(name), keys))) for name in types]


def _found_sign(lines: Lines, log: Log) -> str:
    """The sign of an order: that of most lines, or else of those that others cancel."""
    quantity = lines.frame["quantity"]
    positive, negative = int((quantity > 0).sum()), int((quantity < 0).sum())
    if positive >= 2 * negative or negative >= 2 * positive:
        return "negative" if negative > positive else "positive"
    if after_returns(lines.frame).is_whole[quantity < 0].all():
        return "positive"
    if after_returns(lines.frame.assign(quantity=-quantity)).is_whole[quantity > 0].all():
        return "negative"
    if negative > positive or len(quantity) > _FEW_LINES:
        log.fatal(
            f"{positive:,} quantities are positive and {negative:,} negative; set Demand sign to "
            f"the sign of a customer's order, {WHERE_TO_SET}. The other lines then count as "
            "returns, so use a Movement type column to leave out receipts",
            *lines.first((quantity < 0).to_numpy()),
        )
    return "positive"


def _key(name: str | None) -> str:
    name = name or _BLANK
    return name_key(name).lstrip("0") or name


def _wanted(setting: str, keys: set[str]) -> dict[str, str]:
    """Semicolons separate the names. Commas and spaces do too, unless a type has them."""
    names = [setting]
    for separator in (";", ",", r"(?<=\d)[ .+/](?=\d)"):
        is_whole = [_key(name) in keys and ";" not in name for name in names]
        parts = (
            [n] if whole else re.split(separator, n)
            for n, whole in zip(names, is_whole, strict=True)
        )
        names = [part.strip() for group in parts for part in group if part.strip()]
    return {_key(name): name for name in names}


def _reverses(key: str, keys: set[str]) -> bool:
    """SAP gives a reversal the even number after its movement's."""
    is_even = bool(re.fullmatch("[1-9][0-9][02468]", key))
    return is_even and str(int(key) - 1) in keys


def _counts(parsed: ParsedColumn, rows: Mask) -> Counter[str]:
    counts: Counter[str] = Counter()
    found = np.bincount(parsed.cells.index[rows], minlength=len(parsed.values)).tolist()
    for name, count in zip(parsed.values, found, strict=True):
        counts[name or _BLANK] += count
    return +counts


def _described(counts: Counter[str]) -> str:
    return listing([f"{name[:60]} ({counted(n, 'line')})" for name, n in counts.most_common()], 30)
