"""Stock as ERPs list it: a row for each bin or batch, backorders, and stock in transit."""

import numpy as np
import pandas as pd

from planner.inputs.cleaning.rows import leave_out
from planner.inputs.log import Log
from planner.inputs.names import counted, named_items, quoted
from planner.inputs.table import InputTable

_ADDED_TO = {"backorders": "reserved", "in_transit": "on_order"}
_STOCK = ("on_hand", "on_order", "reserved", *_ADDED_TO)


def stock_list_fields(table: InputTable) -> list[str]:
    """The fields beyond the template's that `with_stock_added_up` needs among its values."""
    return [field for field in _ADDED_TO if field in table.positions]


def with_stock_added_up(
    table: InputTable, frame: pd.DataFrame, keys: list[str], log: Log
) -> tuple[InputTable, pd.DataFrame]:
    """The table with its column of bins settled, and one row of `frame` for all bins of a key.

    `frame` holds the table's values by field, with each row's number on the sheet in `row`.
    Backorders are added to Reserved, and stock in transit to On order.
    """
    if not table.positions.keys() & _STOCK:
        return table, frame
    if (is_repeated := frame.duplicated(keys, keep=False).to_numpy()).any():
        table, frame = _one_row_for_all_bins(table, frame, keys, is_repeated, log)
    for part in stock_list_fields(table):
        whole = _ADDED_TO[part]
        if (units := frame[part][frame[part] > 0]).size:
            header = table.spec.column(whole).header
            effect = f"adds {units.sum():,.0f} units to {header} in {counted(len(units), 'row')}"
            may_count_twice = bool((frame[whole][units.index] >= units).any())
            log.readings.judge(table, table.positions[part], effect, is_large=may_count_twice)
        frame = frame.assign(**{whole: frame[whole].add(frame[part], fill_value=0)})
    return table, frame.drop(columns=stock_list_fields(table))


def _one_row_for_all_bins(
    table: InputTable, frame: pd.DataFrame, keys: list[str], is_repeated: np.ndarray, log: Log
) -> tuple[InputTable, pd.DataFrame]:
    """Rows add up only if a column tells them apart. Others are left to `drop_repeats`."""
    rows = frame[is_repeated]
    group = rows.groupby(keys, sort=False).ngroup()
    on_sheet = rows["row"].to_numpy() - table.raw.first_row
    marks = {}
    for at in _possible_bins(table):
        cells = pd.Series(table.raw.columns[at].index[on_sheet], rows.index)
        if cells.groupby(group).nunique().max() > 1:
            marks[at] = cells
    if not marks:
        return table, frame
    bins = pd.DataFrame(marks).assign(group=group)
    first = next(iter(marks))
    is_guess = first not in table.columns_of("bin")
    table = table.reading(first, "bin", guess="it tells the rows of a part apart" * is_guess)
    has_bins = bins.drop_duplicates().groupby("group").size().reindex(group).to_numpy() > 1
    stock = [field for field in _STOCK if field in frame]
    is_copy = has_bins & bins.join(rows[stock]).duplicated().to_numpy()
    copies = np.isin(table.row_numbers, rows["row"][is_copy])
    leave_out(table, copies, "repeating an earlier one", log)
    parts = rows[has_bins & ~is_copy]
    joined = _joined(table, parts, group[parts.index], log)
    effect = f"adds up the stock of {counted(len(parts), 'row')} into {len(joined):,}"
    log.note(f"{quoted(table.column_name(first))} {effect}", table.name)
    if is_guess:
        log.readings.judge(table, first, effect, is_large=True)
    return table, pd.concat([frame.drop(rows.index[has_bins]), joined]).sort_index()


def _possible_bins(table: InputTable) -> list[int]:
    """Columns with a header for bins, then a second column of places, then the unread ones."""
    places = [at for at in table.columns_of("depot") if at != table.positions.get("depot")]
    return [*table.columns_of("bin"), *places, *table.unread]


def _joined(table: InputTable, parts: pd.DataFrame, group: pd.Series, log: Log) -> pd.DataFrame:
    """For each group its first row, with the stock of all and each other value from any."""
    first = parts[~group.duplicated()]
    joined, order = first.copy(), group[first.index]
    for field in parts.columns.intersection(list(table.positions)):
        values = parts[field]
        if field in _STOCK:
            joined[field] = _stock_of_group(table, field, values, group, log)[order].to_numpy()
            continue
        is_set = values.notna() & (values != "") & (values != 0)  # 0 is often an ERP's blank
        by_group = values[is_set].groupby(group[is_set])
        found = by_group.first().reindex(order).set_axis(first.index)
        joined[field] = found.where(found.notna(), first[field])
        differs = group.isin(by_group.nunique()[lambda count: count > 1].index)
        if differs.any() and table.spec.column(field).kind != "text":
            log.warn(
                f"the rows of {named_items(parts['item'][differs].unique().tolist())} differ in "
                f"{quoted(table.header_of(field))}, and the first value is used; enter the same "
                "on each row, or keep just one",
                table.name,
                table.layout.cell(field, parts["row"][differs].iat[0]),
            )
    return joined


def _stock_of_group(
    table: InputTable, field: str, values: pd.Series, group: pd.Series, log: Log
) -> pd.Series:
    """The sum. But many lists repeat a part's whole On order or Reserved on each of its rows."""
    by_group = values.groupby(group)
    is_repeated = (values.fillna(0).groupby(group).nunique() == 1).all() and (values > 0).any()
    if field == "on_hand" or not is_repeated:
        return by_group.sum(min_count=1)
    log.warn(
        f"{quoted(table.header_of(field))} is the same on all rows of each part, so it is counted "
        "once; if each row has its own, put their sum on one row",
        table.name,
        table.address(table.header, table.positions[field]),
    )
    return by_group.first()
