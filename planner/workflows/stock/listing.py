"""The rows of Moves and of Excess stock, with their notes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from planner.network import DAYS_A_YEAR
from planner.portfolio.networks import values_of
from planner.sheets.sheet import Column
from planner.workflows.stock import sheets
from planner.workflows.stock.actions import SUPPLIER, Actions
from planner.workflows.stock.moves import EMPTY, LOW, TOP_UP, Urgency
from planner.workflows.stock.open_orders import days_to_run_out, to_cancel, to_expedite
from planner.workflows.stock.replaced import handed_back
from planner.workflows.stock.table import REVIEW_DAYS, Stock

_FURTHEST_DAY = 3650
_UNDECIDED = "Not decided on Review yet."
_OF_THE_RECEIVER = {
    "Item": "item",
    "Description": "description",
    "To": "location",
    "On hand": "on_hand",
    "On order": "on_order",
    "Reorder point": "reorder_point",
    "Max stock": "max_stock",
    "Class": "item_class",
}


def move_rows(stock: Stock, actions: Actions, purchases: pd.DataFrame) -> pd.DataFrame:
    """The buyer's rows first: purchases, then open orders. The warehouse's follow by urgency."""
    runs_out = days_to_run_out(stock, actions)
    parts = [
        _purchases(stock, actions, purchases),
        _later_last_buys(stock, actions),
        *_open_orders(stock, actions, runs_out),
        _shipments(stock, actions),
    ]
    moves = pd.concat(parts, ignore_index=True)
    to, source = moves["to"], moves["source"]
    is_bought, days = source == SUPPLIER, runs_out.to_numpy()[to]
    notes = _joined(
        moves["note"],
        _demand_notes(stock).take(to).set_axis(to.index),
        _predecessor_notes(stock, stock.rows["dc"]).take(to).set_axis(to.index),
        _if(stock.at("undecided", to) | (stock.at("undecided", source) & ~is_bought), _UNDECIDED),
        _if(stock.at("on_hand", to).isna(), "On hand is blank, and counts as 0."),
    )
    columns = {
        **{header: stock.at(name, to) for header, name in _OF_THE_RECEIVER.items()},
        "Action": moves["action"],
        "From": stock.at("location", source).mask(is_bought, sheets.SUPPLIER),
        "Supplier": stock.at("supplier", to).where(is_bought, ""),
        "Quantity": moves["units"],
        "Value": moves["units"] * stock.at("price", to),
        "Cash": moves["cash"],
        "Cash so far": moves["cash_so_far"],
        "Orders saved": moves["saved"].round(3),
        "Urgency": np.where(
            (moves["level"] == LOW) & (days >= DAYS_A_YEAR),
            sheets.BELOW_PLAN,
            np.take(sheets.URGENCIES, moves["level"].to_numpy(int)),
        ),
        "Runs out": stock.date
        + pd.to_timedelta(np.floor(np.where(days < _FURTHEST_DAY, days + 1e-6, np.nan)), "D"),
        "When": moves["when"],
        "Note": notes,
    }
    return typed(pd.DataFrame(columns), sheets.MOVES_COLUMNS)


def excess_rows(stock: Stock, actions: Actions) -> pd.DataFrame:
    """The largest value first."""
    rows, sent, old = stock.rows, actions.shipments, stock.inherited
    back = handed_back(rows, old, actions.excess)
    excess = actions.excess + stock.by_place(old["old"], back) - stock.by_place(old["new"], back)
    used = stock.by_place(old["old"], old["units"] - back)
    given = stock.by_place(sent["source"], sent["units"]) + used
    claimed = rows["shelf"] + rows["coming"] - actions.claims.position
    extra = {"excess": excess.round(6), "given": given, "used": used, "claimed": claimed.round(6)}
    rows = rows.assign(**extra, counts=_predecessor_notes(stock, rows.index.to_series()))
    rows = rows[rows["excess"] > 0]
    is_replaced, on_order = rows["replaced_by"] != "", np.minimum(rows["excess"], rows["coming"])
    notes = _joined(
        _if(on_order > 0, "Cancel " + _units(on_order) + " of what is on order, if you can."),
        _if(is_replaced, "Replaced by " + rows["replaced_by"] + "."),
        _if(rows["used"] > 0, "The " + _units(rows["used"]) + " in To move count as its stock."),
        _if(is_replaced & ~rows["is_dead"], "Use it up before you buy that part."),
        rows["counts"],
        _if(rows["claimed"] > 0, _units(rows["claimed"]) + " more are reserved or planned."),
        _if(rows["undecided"] & rows["is_dead"], "Whether to keep it is your decision, on Review."),
        _if(rows["undecided"] & ~rows["is_dead"], _UNDECIDED),
    )
    kinds = np.select(
        [rows["is_dead"], is_replaced], [sheets.DEAD, sheets.REPLACED], sheets.OVERSTOCK
    )
    sells = (rows["units_a_year"] > 0) & ~rows["is_dead"]
    columns = {
        **{header: rows[name] for header, name in _OF_THE_RECEIVER.items()},
        "Location": rows["location"],
        "Excess": rows["excess"],
        "Excess value": rows["excess"] * rows["price"],
        "Years of demand": (rows["excess"] / rows["units_a_year"]).where(sells),
        "Last order": rows["last_order"],
        "To move": rows["given"].where(rows["given"] > 0),
        "Kind": kinds,
        "Note": notes,
    }
    table = typed(pd.DataFrame(columns), sheets.EXCESS_COLUMNS)
    return table.sort_values(["Excess value", "Excess"], ascending=False, ignore_index=True)


def typed(rows: pd.DataFrame, columns: Sequence[Column]) -> pd.DataFrame:
    """These columns of `rows`, each with the type that goes with its kind."""
    kinds = {"text": "str", "date": "datetime64[s]"}
    types = {one.name: kinds.get(one.kind, "float64") for one in columns}
    types |= {name: "int64" for name in ("Reorder point", "Max stock") if name in types}
    return rows[list(types)].astype(types)


def _purchases(stock: Stock, actions: Actions, bought: pd.DataFrame) -> pd.DataFrame:
    sent, to, waits = actions.shipments, bought["to"], bought["waits"]
    sends = pd.Series(stock.by_place(sent["source"], sent["units"]).to_numpy()[to])
    return bought.assign(
        source=SUPPLIER,
        action=np.select(
            [bought["is_last"], waits], [sheets.LAST_BUY, sheets.BUY_LATER], sheets.BUY
        ),
        when=np.where(waits, sheets.NEXT_REVIEW, sheets.NOW),
        cash=bought["cash"].mask(waits),
        cash_so_far=bought["cash"].cumsum(),
        level=bought["level"].fillna(_level(stock, to)),
        note=_joined(
            _if(bought["is_last"], _last_buy_notes(stock, actions.last_buys).reindex(to).array),
            _if(sends > 0, "The DC sends " + _units(sends) + " to depots."),
        ),
    )


def _later_last_buys(stock: Stock, actions: Actions) -> pd.DataFrame:
    buys = actions.last_buys.sort_values("day", kind="stable")
    buys = buys[(buys["day"] > REVIEW_DAYS) & (buys["units"] > 0)]
    return buys[["units"]].assign(
        source=SUPPLIER,
        to=buys["place"],
        action=sheets.LAST_BUY,
        when="by " + _dates(stock.at("last_buy_by", buys["place"])),
        level=TOP_UP,
        note=_last_buy_notes(stock, buys) + " Each review renews this estimate.",
    )


def _last_buy_notes(stock: Stock, buys: pd.DataFrame) -> pd.Series:
    first, last = (
        _dates(stock.at(name, buys["place"])) for name in ("last_buy_by", "needed_until")
    )
    notes = [
        f"Order by {by}. It fills {target * 100:.4g}% of the orders up to {until}, and about "
        f"{left:,.0f} will be left."
        for by, until, target, left in zip(first, last, buys["target"], buys["left"], strict=True)
    ]
    return pd.Series(notes, buys.index, "str")


def _open_orders(stock: Stock, actions: Actions, runs_out: pd.Series) -> list[pd.DataFrame]:
    """The rows to expedite, and those to cancel."""
    orders, cancelled = stock.orders, to_cancel(stock, actions)
    kept, to, due = orders["units"] - cancelled, orders["place"], orders["due_date"]
    saved = to_expedite(stock, actions, kept, runs_out)
    is_due = _if(due >= stock.date, "is due on ") + _if(due < stock.date, "was due on ")
    state = (is_due + _dates(due)).where(due.notna(), "has no due date")
    name = ("Order " + orders["document"]).where(orders["document"] != "", "The order")
    rows = pd.DataFrame({"to": to, "source": stock.at("dc", to), "when": sheets.NOW})
    rows = rows.assign(
        source=rows["source"].mask(rows["source"] == to, SUPPLIER),
        note=name + " for " + _units(orders["units"]) + " " + state + ".",
    )
    chased = rows.assign(action=sheets.EXPEDITE, units=kept, saved=saved, level=_level(stock, to))
    dropped = rows.assign(action=sheets.CANCEL, units=cancelled, level=TOP_UP)[cancelled > 0]
    value = (cancelled * stock.at("price", to))[dropped.index]
    return [
        chased.loc[saved.index].sort_values(["level", "saved"], ascending=[True, False]),
        dropped.loc[value.sort_values(ascending=False, kind="stable").index],
    ]


def _shipments(stock: Stock, actions: Actions) -> pd.DataFrame:
    sent = actions.shipments.sort_values(list(Urgency._fields))
    return sent.assign(
        action=np.where(stock.at("is_dc", sent["source"]), sheets.SEND, sheets.TRANSFER),
        when=np.where(sent["waits"], sheets.AFTER_DELIVERY, sheets.NOW),
        note="",
    )


def _level(stock: Stock, places: pd.Series) -> pd.Series:
    """The urgency of a row that is no move to the plan: by whether any stock is free there."""
    return (stock.at("shelf", places) > stock.at("held", places)).map({True: LOW, False: EMPTY})


def _demand_notes(stock: Stock) -> pd.Series:
    """For each row, its known demand. The DC's row has the planned demand of the whole item."""
    rows, work = stock.rows, stock.planned
    notes = pd.Series("", rows.index, "str")
    held = rows["held"][rows["held"] > 0]
    notes[held.index] = _units(held) + " reserved."
    at_depots = work[~stock.at("is_dc", work["place"])]
    work = pd.concat([at_depots, work.assign(place=stock.at("dc", work["place"]))])
    sums = work.groupby("place").agg(units=("units", "sum"), date=("date", "min"))
    planned = "Planned demand: " + _units(sums["units"]) + ", from " + _dates(sums["date"]) + "."
    notes[sums.index] = _joined(notes[sums.index], planned)
    return notes


def _predecessor_notes(stock: Stock, groups: pd.Series) -> pd.Series:
    """For each row, the stock of replaced parts that counts at the rows with its label."""
    old = stock.inherited
    keys = [groups.to_numpy()[old["new"]], stock.at("item", old["old"])]
    sums = old["units"].groupby(keys).sum().rename_axis(["group", "item"]).reset_index()
    notes: dict[int, str] = {}
    for group, item, units in values_of(sums, "group", "item", "units"):
        note = f"Counts {units:,.10g} of {item}, which it replaces: use those first."
        notes[group] = f"{notes.get(group, '')} {note}".lstrip()
    return groups.map(notes).astype("str").fillna("")


def _if(holds: pd.Series, text: object) -> pd.Series:
    return pd.Series(np.where(holds, np.asarray(text, object), ""), holds.index, "str")


def _joined(*notes: pd.Series) -> pd.Series:
    sentences = zip(*(note.tolist() for note in notes), strict=True)
    return pd.Series([" ".join(filter(None, row)) for row in sentences], notes[0].index, "str")


def _units(values: pd.Series) -> pd.Series:
    return pd.Series([f"{value:,.10g}" for value in values.tolist()], values.index, "str")


def _dates(values: pd.Series) -> pd.Series:
    return values.dt.strftime("%Y-%m-%d").astype("str").fillna("")
