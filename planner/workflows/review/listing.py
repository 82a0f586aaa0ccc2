"""The rows of the Review sheet, the weightiest items first."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from planner.network import NO_STOCK
from planner.portfolio.networks import DC
from planner.workflows.review import sheets
from planner.workflows.review.decisions import Choice, keeps, shown, whole_number
from planner.workflows.review.plan import Plan, shortfall
from planner.workflows.review.selection import net_gain
from planner.workflows.review.state import Decision, ItemRows, ReviewRow, ReviewState


class _Status(NamedTuple):
    word: str
    note: str


def ranked(state: ReviewState) -> list[ItemRows]:
    """By the item's share of all service at stake, plus its share of all money at stake.

    Under an overall goal, the money at stake is the net gain, which weighs in the orders served.
    Items with nothing left to decide come last.
    """
    items = state.listed_items()
    service, money = list(map(_late_orders, items)), list(map(_money, items))
    all_service, all_money = sum(service) or 1.0, sum(money) or 1.0
    order = [
        (is_settled(item, state), -late / all_service - value / all_money, item[0].item)
        for item, late, value in zip(items, service, money, strict=True)
    ]
    return [state.items[name] for *_, name in sorted(order)]


def is_settled(item: ItemRows, state: ReviewState) -> bool:
    decisions = ((row, state.decisions.get(row.key)) for row in item if row.listed)
    return all(
        one and one.settled and shown(one, row, state.period) == one.text for row, one in decisions
    )


def review_rows(state: ReviewState, plan: Plan, own_headers: Sequence[str] = ()) -> pd.DataFrame:
    cells, notes = [], []
    for rank, item in enumerate(ranked(state), 1):
        for row in item:
            if row.listed:
                decision = state.decisions.get(row.key)
                cells.append({**_cells(row, item, decision, state, plan), "Rank": rank})
                own = decision.notes if decision else ()
                notes.append({sheets.own_header(header): note for header, note in own})
    unused = _unused_columns(state)
    types: dict[str, object] = {
        column.name: str if column.kind == "text" else float
        for column in sheets.REVIEW_COLUMNS
        if column not in unused
    }
    types |= dict.fromkeys(("Proposed", "Rank"), "int64") | {"Last order": "datetime64[s]"}
    data = pd.DataFrame(cells, columns=list(types)).astype(types)
    for header in dict.fromkeys([*own_headers, *(header for row in notes for header in row)]):
        data[header] = [row.get(header, "") for row in notes]
    return data


def _late_orders(item: ItemRows) -> float:
    """How many orders a year the proposal would stop being late, up to the item's targets."""
    return sum(
        row.inputs.orders
        * max(min(row.inputs.target, row.service_proposed or 0) - (row.service_now or 0), 0)
        for row in item[1:]
    )


def _money(item: ItemRows) -> float:
    if item[0].shadow_price is None:
        return abs(sum(row.value_change or 0 for row in item))
    return abs(net_gain(item))


def _shows_min_max(state: ReviewState) -> bool:
    return state.uses_min_max or state.settings.export_form == "min max"


def _unused_columns(state: ReviewState) -> tuple[object, ...]:
    if _shows_min_max(state):
        return sheets.QUANTITY_COLUMNS
    if any(row.listed and row.changes_quantity for row in state.rows()):
        return sheets.MIN_MAX_COLUMNS
    return (*sheets.MIN_MAX_COLUMNS, *sheets.QUANTITY_COLUMNS)


def _cells(
    row: ReviewRow, item: ItemRows, decision: Decision | None, state: ReviewState, plan: Plan
) -> dict[str, object]:
    status, note = _status(row, decision, state, plan)
    if decision and _shows_min_max(state) and (point := whole_number(decision.text)) is not None:
        most = row.rule_with(point).max_stock
        note = (
            f"A bare number is a reorder point, so {point:,} becomes Min {point + 1:,} and Max "
            f"{most:,}. For a Min of {point:,}, type: min {point}. {note}"
        )
    if row.simulated:
        note = f"{note} Service now is simulated: a reorder point is below {NO_STOCK}."
    customers = item[-1] if state.one_warehouse else row
    has_target = customers.role != DC and (
        customers.inputs.target or (customers.inputs.seen_orders and customers.shadow_price is None)
    )
    return {
        "Item": row.item,
        "Description": row.description,
        "Location": row.location,
        "Current": row.current,
        "Proposed": row.proposed,
        "Current min": None if row.current is None else row.current + 1,
        "Current max": None if row.current is None else row.today.max_stock,
        "Proposed min": row.proposed + 1,
        "Proposed max": row.proposal.max_stock,
        "Current order quantity": row.quantity_now,
        "Proposed order quantity": row.quantity_to_load(row.proposal),
        "Value change": row.value_change,
        "Target": customers.inputs.target if has_target else None,
        "Service now": row.service_now,
        "Service proposed": row.service_proposed,
        "Reason": row.reason,
        "Decision": shown(decision, row, state.period) if decision else "",
        "Comment": decision.comment if decision else "",
        "Status": status,
        "Class": row.item_class,
        "Price": row.price,
        "Lead time (days)": row.inputs.supplier_lead_time
        if row.role == DC
        else row.inputs.lead_time,
        "Used last year": row.used_last_year,
        "Last order": row.last_order or None,
        "Units a year": row.units_a_year,
        "Safety stock": row.safety_stock(row.proposed),
        "On hand": row.on_hand,
        "Service chosen": plan.service.get(row.key),
        "Note": note.strip(),
    }


def _status(row: ReviewRow, decision: Decision | None, state: ReviewState, plan: Plan) -> _Status:
    if row.item in state.unchecked:
        note = "The item has an error: see Problems. This row is as it was."
        return _Status(sheets.NOT_REVIEWED, note)
    one = plan.choices.get(row.key, Choice())
    if one.fault:
        return _Status(sheets.NOT_UNDERSTOOD, f"The decision {one.fault}.")
    if one.doubt:
        return _Status(sheets.DECIDE_AGAIN, f"{one.doubt}. Type your decision again.")
    short = plan.short.get(row.item, [])
    note = f"With your decisions, {shortfall(short, plan.service, state)}." if short else ""
    if decision is None or not one.holds:
        if row.left_to_planner:
            return _Status("", "Accept all skips this row. Type accept or keep.")
        return _Status("", note if row in short else "")
    if decision.settled:
        return _Status(sheets.KEPT if keeps(decision) else sheets.IN_FORCE, note)
    return _Status(sheets.MISSES if short else sheets.READY, note)
