"""The rows of Review and of Excess stock, the weightiest first."""

from collections.abc import Sequence

import pandas as pd

from planner.workflows.review import sheets
from planner.workflows.review.decisions import Choice, keeps, shown
from planner.workflows.review.mix import Mix, shortfalls
from planner.workflows.review.state import NO_STOCK, Decision, Item, Place, State


def ranked(state: State) -> list[Item]:
    """By the item's share of all service at stake, plus its share of all money at stake.

    Items with nothing left to decide come last.
    """
    items = state.listed_items()
    service = [_late_orders(item) for item in items]
    money = [abs(sum(place.value_change or 0 for place in item)) for item in items]
    all_service, all_money = sum(service) or 1.0, sum(money) or 1.0
    order = [
        (is_settled(item, state), -late / all_service - value / all_money, item[0].item)
        for item, late, value in zip(items, service, money, strict=True)
    ]
    return [state.items[name] for *_, name in sorted(order)]


def is_settled(item: Item, state: State) -> bool:
    decisions = ((place, state.decisions.get(place.key)) for place in item if place.listed)
    return all(
        one and one.settled and shown(one, place, state.period) == one.text
        for place, one in decisions
    )


def _late_orders(item: Item) -> float:
    """The orders a year that are late beyond the targets, and that the proposal serves in time."""
    return sum(
        place.facts.orders
        * max(min(place.facts.target, place.service_proposed or 0) - (place.service_now or 0), 0)
        for place in item[1:]
    )


def review_rows(state: State, mix: Mix, own_headers: Sequence[str] = ()) -> pd.DataFrame:
    rows, notes = [], []
    for rank, item in enumerate(ranked(state), 1):
        for place in item:
            if not place.listed:
                continue
            decision = state.decisions.get(place.key)
            status, note = _status(place, decision, state, mix)
            if place.simulated:
                note = f"{note} Service now is simulated: a reorder point is below {NO_STOCK}."
            rows.append(
                (
                    place.item,
                    place.description,
                    place.location,
                    place.current,
                    place.proposed,
                    place.value_change,
                    None if place is item[0] else place.facts.target,
                    place.service_now,
                    place.service_proposed,
                    place.reason,
                    shown(decision, place, state.period) if decision else "",
                    decision.comment if decision else "",
                    status,
                    mix.service.get(place.key),
                    note.strip(),
                    rank,
                )
            )
            notes.append(dict(decision.notes) if decision else {})
    data = _frame(sheets.REVIEW, rows)
    for header in dict.fromkeys([*own_headers, *(header for row in notes for header in row)]):
        data[header] = [row.get(header, "") for row in notes]
    return data


def _status(place: Place, decision: Decision | None, state: State, mix: Mix) -> tuple[str, str]:
    if place.item in state.unchecked:
        return sheets.NOT_REVIEWED, "The item has an error: see Problems. This row is as it was."
    one = mix.choices.get(place.key, Choice())
    if one.fault:
        return sheets.NOT_UNDERSTOOD, f"The decision {one.fault}."
    if one.doubt:
        return sheets.DECIDE_AGAIN, f"{one.doubt}. Type your decision again."
    short = mix.short.get(place.item)
    note = f"{shortfalls(mix, short)}." if short else ""
    if decision is None or not one.holds:
        return "", note if short and place in short else ""
    if decision.settled:
        return sheets.KEPT if keeps(decision) else sheets.IN_FORCE, note
    return sheets.MISSES if short else sheets.READY, note


def excess_rows(state: State) -> pd.DataFrame:
    rows = []
    for item in state.items.values():
        for place in item:
            most = place.max_stock(place.proposed)
            if place.on_hand is None or place.on_hand <= most:
                continue
            excess, served = place.on_hand - most, item[1:] if place is item[0] else (place,)
            units = sum(one.facts.orders * one.facts.mean_size for one in served)
            value = None if place.price is None else excess * place.price
            names = place.item, place.description, place.location
            rows.append(
                (*names, place.on_hand, most, excess, value, excess / units if units else None)
            )
    data = _frame(sheets.EXCESS, rows)
    return data.sort_values(["Excess value", "Excess"], ascending=False, ignore_index=True)


def _frame(name: str, rows: Sequence[Sequence[object]]) -> pd.DataFrame:
    types: dict[str, object] = {
        one.name: str if one.kind == "text" else float for one in sheets.columns(name)
    }
    types |= {header: "int64" for header in ("Proposed", "Rank", "Max stock") if header in types}
    return pd.DataFrame(rows, columns=list(types)).astype(types)
