"""The review in figures, for Summary and for the headline."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date

import pandas as pd

from planner.inputs.names import counted
from planner.sheets.sheet import Kind
from planner.workflows.plan.summary import Figure
from planner.workflows.review.listing import is_settled
from planner.workflows.review.mix import Mix
from planner.workflows.review.service import overall
from planner.workflows.review.state import Place, Standing, State


def with_standing(state: State) -> State:
    """The trend with this review's point, which takes the place of an earlier run's."""
    places, depots = list(state.places()), _depots(state)
    standing = Standing(
        state.period,
        date.today().isoformat(),
        _value(places, lambda place: place.in_force),
        _value(places, lambda place: place.proposed),
        _service(depots, lambda place: place.service_now),
        _service(depots, lambda place: place.service_proposed),
    )
    points = {one.period: one for one in (*state.trend, standing)}
    return replace(state, trend=tuple(points[period] for period in sorted(points)))


def figures(state: State, mix: Mix, excess: pd.DataFrame | None) -> list[Figure]:
    items, depots = state.listed_items(), _depots(state)
    listed = {item[0].item for item in items}
    rows = [place for item in items for place in item if place.listed]
    alone = [p for p in state.places() if p.item not in listed and p.proposed != p.in_force]
    decided = mix.values()
    changed = [place for place in rows if place.key in decided]

    def if_accepted(place: Place) -> float | None:
        return place.service_proposed if place.item in listed else place.service_now

    found: list[tuple[str, float | None, Kind]] = [
        ("Items to review", sum(not is_settled(item, state) for item in items), "integer"),
        ("Rows that still need a decision", undecided(mix), "integer"),
        ("Pairs below their target now", sum(place.missed for place in depots), "integer"),
        ("Service now", _service(depots, lambda place: place.service_now), "share"),
        ("Service if all is accepted", _service(depots, if_accepted), "share"),
        ("Service with your decisions", _service(depots, _chosen(mix)), "share"),
        ("Value change if all is accepted", _change(rows, lambda place: place.proposed), "money"),
        ("Value change with your decisions", _change(changed, lambda p: decided[p.key]), "money"),
        ("Items left alone, though the plan differs", len({p.item for p in alone}), "integer"),
        ("Value change that this leaves out", _change(alone, lambda p: p.proposed), "money"),
    ]
    if excess is not None:
        found.append(("Value of the excess stock", excess["Excess value"].sum(), "money"))
    if all(item[0].price is None for item in state.items.values()):
        found = [figure for figure in found if figure[2] != "money"]
    return [(name, float("nan") if value is None else value, kind) for name, value, kind in found]


def headline(state: State, mix: Mix, totals: list[Figure]) -> tuple[tuple[str, str], ...]:
    values = {name: value for name, value, _ in totals if pd.notna(value)}
    to_review = counted(int(values["Items to review"]), "item")
    lines = [("To review", f"{to_review}; {counted(undecided(mix), 'row')} without a decision")]
    if flagged := sum(bool(one.doubt or one.fault) for one in mix.choices.values()):
        lines.append(("To decide again", counted(flagged, "row")))
    money = f" {state.settings.currency}".rstrip()
    cases = {"If all is accepted": "if all is accepted"} if mix.choices else {}
    if mix.values():
        cases["With your decisions"] = "with your decisions"
    if "Service now" in values:
        lines.append(("Service now", f"{values['Service now']:.1%}"))
    for label, case in cases.items():
        parts = []
        if f"Service {case}" in values:
            parts.append(f"service {values[f'Service {case}']:.1%}")
        if f"Value change {case}" in values:
            parts.append(f"stock value {values[f'Value change {case}']:+,.0f}{money}")
        lines.append((label, ", ".join(parts)))
    if excess := values.get("Value of the excess stock"):
        lines.append(("Excess stock", f"{excess:,.0f}{money}"))
    return tuple(lines)


def undecided(mix: Mix) -> int:
    return sum(not one.holds for one in mix.choices.values())


def _depots(state: State) -> list[Place]:
    return [place for item in state.items.values() for place in item[1:]]


def _chosen(mix: Mix) -> Callable[[Place], float | None]:
    return lambda place: mix.service.get(place.key, place.service_now)


def _service(depots: list[Place], level: Callable[[Place], float | None]) -> float | None:
    return overall([place.facts.orders for place in depots], list(map(level, depots)))


def _value(places: Iterable[Place], point: Callable[[Place], int]) -> float | None:
    values = [p.price * p.max_stock(point(p)) for p in places if p.price is not None]
    return sum(values) if values else None


def _change(places: list[Place], point: Callable[[Place], int]) -> float:
    return (_value(places, point) or 0) - (_value(places, lambda place: place.in_force) or 0)
