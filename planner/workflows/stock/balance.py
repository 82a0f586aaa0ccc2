"""The whole stock against the plan: the rows of Moves and of Excess stock, and their totals."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from planner.inputs.names import counted, listing
from planner.problems import Problem
from planner.sheets.sheet import Column
from planner.workflows.stock import sheets
from planner.workflows.stock.moves import Move, Rebalancing, Shelf, rebalance
from planner.workflows.stock.totals import StockTotals

_Rows = Mapping[str, Any]
"""One item's rows of `locations`, by the location's name."""


class Balance(NamedTuple):
    excess: pd.DataFrame
    moves: pd.DataFrame
    totals: StockTotals
    problems: tuple[Problem, ...]


def balance(locations: pd.DataFrame) -> Balance | None:
    """What to move, what to buy, and what is excess. None if no On hand is filled in.

    `locations` has a row for each item's DC and depots, with these columns:

    item, location, description, is_dc, price
    on_hand, on_order:             NaN where the input is blank
    reorder_point, order_quantity: of the plan to get to
    units_a_year:                  the demand that the location serves; at the DC, the item's total
    no_demand:                     the item had no order in the history, or is obsolete
    undecided:                     the reorder point is only proposed

    An item with no On hand at all is left out. In any other item, a blank counts as 0.
    """
    is_known = locations["on_hand"].notna().groupby(locations["item"]).transform("any")
    if not is_known.any():
        return None
    items: dict[str, dict[str, Any]] = defaultdict(dict)
    for row in locations[is_known].itertuples(index=False):
        items[row.item][row.location] = row
    moves = []
    excess: list[dict[str, object]] = []
    for rows in items.values():
        shelves = [_shelf(row) for row in sorted(rows.values(), key=lambda row: not row.is_dc)]
        result = rebalance(shelves[0], shelves[1:])
        moves += [(move.urgency, _move_row(move, result, rows)) for move in result.moves]
        excess += _excess_rows(result, rows)
    moves.sort(key=lambda move: move[0])
    moved = _frame([row for _, row in moves], sheets.MOVES_COLUMNS)
    left = _frame(excess, sheets.EXCESS_COLUMNS)
    left = left.sort_values(["Excess value", "Excess"], ascending=False, ignore_index=True)
    on_hand = (locations["on_hand"].astype(float) * locations["price"].astype(float)).dropna()
    totals = _totals(left, moved, float(on_hand.sum())) if len(on_hand) else StockTotals()
    return Balance(left, moved, totals, tuple(_problems(locations, is_known, left, moved)))


def _shelf(row: Any) -> Shelf:
    on_hand, on_order, demand = (
        float(units) if pd.notna(units) else 0.0
        for units in (row.on_hand, row.on_order, row.units_a_year)
    )
    plan = int(row.reorder_point), int(row.order_quantity)
    return Shelf(row.location, on_hand, on_order, *plan, demand)


def _move_row(move: Move, result: Rebalancing, rows: _Rows) -> dict[str, object]:
    to = rows[move.to.location]
    source = rows[move.source.location] if move.source else None
    action = sheets.BUY if source is None else sheets.SEND if source.is_dc else sheets.TRANSFER
    value = move.quantity * _price(to)
    notes = []
    if source is None and (sent := result.given_by(move.to)):
        notes.append(f"The DC sends {sent:,.10g} to depots.")
    if to.undecided or (source and source.undecided):
        notes.append("Not decided yet on Review.")
    if pd.isna(to.on_hand):
        notes.append("On hand is blank, and counts as 0.")
    return {
        "Item": to.item,
        "Description": to.description,
        "Action": action,
        "From": source.location if source else sheets.SUPPLIER,
        "To": to.location,
        "Quantity": move.quantity,
        "Value": value,
        "Cash": None if source else value,
        "Urgency": sheets.URGENCIES[move.urgency.level],
        "When": sheets.AFTER_DELIVERY if move.waits else sheets.NOW,
        "On hand": to.on_hand,
        "On order": to.on_order,
        "Reorder point": move.to.reorder_point,
        "Max stock": move.to.max_stock,
        "Note": " ".join(notes),
    }


def _excess_rows(result: Rebalancing, rows: _Rows) -> Iterator[dict[str, object]]:
    for shelf, units in result.excess.items():
        row, notes = rows[shelf.location], []
        if on_order := min(units, shelf.on_order):
            notes.append(f"Cancel {on_order:,.10g} of what is on order, if you can.")
        if row.no_demand and row.undecided:
            notes.append("Whether to keep it is your decision, on Review.")
        elif row.undecided:
            notes.append("Not decided yet on Review.")
        sells = shelf.units_a_year > 0 and not row.no_demand
        yield {
            "Item": row.item,
            "Description": row.description,
            "Location": row.location,
            "On hand": row.on_hand,
            "Max stock": shelf.max_stock,
            "Excess": units,
            "Excess value": units * _price(row),
            "Years of demand": units / shelf.units_a_year if sells else None,
            "On order": row.on_order,
            "To move": result.given_by(shelf) or None,
            "Kind": sheets.DEAD if row.no_demand else sheets.OVERSTOCK,
            "Note": " ".join(notes),
        }


def _price(row: Any) -> float:
    return float("nan") if row.price is None else row.price


def _frame(rows: Sequence[Mapping[str, object]], columns: Sequence[Column]) -> pd.DataFrame:
    types: dict[str, object] = {one.name: str if one.kind == "text" else float for one in columns}
    types |= {name: "int64" for name in ("Reorder point", "Max stock") if name in types}
    return pd.DataFrame(rows, columns=list(types)).astype(types)


def _totals(excess: pd.DataFrame, moves: pd.DataFrame, on_hand_value: float) -> StockTotals:
    value = excess["Excess value"]
    share_on_order = (excess["On order"] / excess["Excess"]).clip(upper=1)
    return StockTotals(
        excess_value=float(value.sum()),
        dead_value=float(value[excess["Kind"] == sheets.DEAD].sum()),
        on_order_value=float((value * share_on_order).sum()),
        moved_value=float(moves.loc[moves["Action"] != sheets.BUY, "Value"].sum()),
        purchase_value=float(moves["Cash"].sum()),
        on_hand_value=on_hand_value,
    )


def _problems(
    locations: pd.DataFrame, is_known: pd.Series, excess: pd.DataFrame, moves: pd.DataFrame
) -> Iterator[Problem]:
    def named(items: pd.Series) -> str:
        codes = items.unique().tolist()
        return f"{counted(len(codes), 'item')} ({listing(codes)})"

    is_stocked = locations["reorder_point"] >= 0
    if len(unknown := locations.loc[~is_known & is_stocked, "item"]):
        message = (
            f"On hand is blank at every location for {named(unknown)} that the plan stocks. "
            "Moves has no purchase for such an item: enter 0 if there is none in stock"
        )
        yield Problem("warning", message)
    if len(guessed := moves.loc[moves["On hand"].isna(), "Item"]):
        message = (
            f"On hand is blank at some locations of {named(guessed)}. Moves and Excess stock take "
            "those to be empty: fill in On hand if they are not"
        )
        yield Problem("note", message)
    values = ((excess, "Excess value"), (moves, "Value"))
    unpriced = pd.concat([rows.loc[rows[value].isna(), "Item"] for rows, value in values])
    if len(unpriced) and locations["price"].notna().any():
        message = (
            f"There is no price for {named(unpriced)} on Moves or Excess stock, so their totals "
            "are too low: fill in Price"
        )
        yield Problem("note", message, "Items")
