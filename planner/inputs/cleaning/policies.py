"""Today's ordering rule of a location, from a reorder point or from Min and Max."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from planner.inputs.columns import parse_column
from planner.inputs.log import Log
from planner.inputs.names import counted, name_key, named_items, quoted
from planner.inputs.table import InputTable
from planner.settings import Settings

_ALL_NINES = [10.0**digits - 1 for digits in range(3, 10)]
_FAR_ABOVE = 20


def with_min_and_max(table: InputTable, settings: Settings, log: Log) -> InputTable:
    """Settles which columns hold today's values. One with our own header goes before an ERP's."""
    table = _with_min_beside_max(table, log)
    fields = ("current_reorder_point", "current_min")
    ranks = [table.matches[table.positions[f]].rank for f in fields if f in table.positions]
    if len(ranks) < 2 or not ranks[0] <= 1 < ranks[1]:
        return table
    point, least = (parse_column(table, f, settings, Log()).numbers() for f in fields)
    if not (np.abs(least - 1 - point) > 0).any() or np.isnan(point[~np.isnan(least)]).any():
        return table
    log.warn(
        f"{quoted(table.header_of('current_min'))} is not read, as it differs from Current reorder "
        "point + 1; if it holds today's values, name it Current min",
        table.name,
        table.address(table.header, table.positions["current_min"]),
    )
    others = {f: at for f, at in table.positions.items() if f not in ("current_min", "current_max")}
    return replace(table, positions=others)


def _with_min_beside_max(table: InputTable, log: Log) -> InputTable:
    """Min stock is a floor for the plan. But beside Max stock it is today's Min."""
    low, high = table.header_of("min_stock"), table.header_of("current_max")
    is_pair = low and re.sub("max", "min", name_key(high)) == name_key(low)
    if not is_pair or any(
        table.cells(f).filled.any() for f in ("current_min", "current_reorder_point")
    ):
        return table
    log.note(
        f"read {quoted(low)} as Current min, as it stands beside {quoted(high)}; if it is the "
        f"least that the plan may hold, name the other column Current max",
        table.name,
        table.address(table.header, table.positions["min_stock"]),
    )
    return table.reading(
        table.positions["min_stock"], "current_min", guess=f"it stands beside {quoted(high)}"
    )


def without_unset_max(table: InputTable, frame: pd.DataFrame, log: Log) -> pd.DataFrame:
    """A Max of 999, 9999 and so on that is far above Min means that there is no maximum."""
    if "current_max" not in table.positions:
        return frame
    least = frame["current_min"].fillna(frame["current_reorder_point"] + 1).fillna(1).clip(lower=1)
    unset = frame["current_max"].isin(_ALL_NINES) & (frame["current_max"] > _FAR_ABOVE * least)
    if not unset.any():
        return frame
    codes, first = frame["item"][unset].unique().tolist(), frame[unset].iloc[0]
    log.warn(
        f"Max of {named_items(codes)} is {first['current_max']:.0f}, which means 'no maximum' in "
        "many systems, so it is read as a blank; enter the real Max, or an Order quantity",
        table.name,
        table.layout.cell("current_max", first["row"]),
        codes[0] if len(codes) == 1 else "",
    )
    return frame.assign(current_max=frame["current_max"].mask(unset))


def with_current_policy(table: InputTable, frame: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Min is the reorder point + 1, and Max is the reorder point + the order quantity.

    So where Min equals Max, the system orders as soon as the stock is below Min.
    """
    given, least, most = (
        frame[name].to_numpy() for name in ("current_reorder_point", "current_min", "current_max")
    )

    def warn(rows: np.ndarray, field: str, message: str) -> None:
        if rows.any():
            cell = table.layout.cell(field, frame["row"].iat[int(rows.argmax())])
            log.warn(message.format(counted(int(rows.sum()), "row")), table.name, cell)

    point = np.where(np.isnan(least), given, least - 1)
    warn(
        np.abs(point - given) > 0,
        "current_reorder_point",
        "in {}, Min is not the reorder point + 1; Min is taken as today's value, so clear it "
        "where the reorder point is right",
    )
    most = np.where((most == 0) & ~(point < 0), np.nan, most)  # an ERP's blank
    warn(
        most <= point,
        "current_max",
        "in {}, Max is below Min or not above the reorder point, so today's order quantity counts "
        "as 1; correct Max",
    )
    warn(
        np.isnan(point) & (most > 0),
        "current_max",
        "in {}, Max is not used, as there is no Min or reorder point; enter one",
    )
    return frame.drop(columns=["current_min", "current_max"]).assign(
        current_reorder_point=point, current_order_quantity=np.maximum(most - point, 1)
    )


def with_dc_min_and_max(
    items: pd.DataFrame, stocking: pd.DataFrame, settings: Settings
) -> pd.DataFrame:
    """Our export, pasted on Stocking, has the DC's own Min and Max. They replace those on Items."""
    has_max = stocking["current_order_quantity"].notna()
    if not has_max.any():
        return items
    own = stocking[has_max & (stocking["depot"] == settings.direct_depot)]
    quantity = items["item"].map(own.set_index("item")["current_order_quantity"]).astype(float)
    return items.assign(
        current_reorder_point=items["current_reorder_point"].mask(quantity.notna()),
        current_order_quantity=quantity.fillna(items["current_order_quantity"]),
    )
