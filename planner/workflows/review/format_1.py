"""Reads the state that release 1.0 stored, where each record is a list of values by position."""

from collections.abc import Sequence
from typing import Any

from planner.portfolio.networks import DC, DEPOT, DIRECT
from planner.settings import Settings
from planner.workflows.overview.figures import TrendPoint
from planner.workflows.review.state import (
    AppliedValue,
    CellChange,
    Change,
    Decision,
    Key,
    PlanInputs,
    ReviewRow,
    ReviewState,
)

_INPUTS = (
    "orders mean_size seen_orders seen_size largest_order is_slow lead_time quantity target wait "
    "supplier_lead_time supplier_sd model demand_estimate"
)
_ROW = (
    "item location description price on_hand current proposed inputs quantity_now service_now "
    "service_proposed missed simulated listed reason earlier_inputs demand"
)
_DECISION = "text comment current proposed quantity reason period away settled in_history notes"
_CHANGE = "item location old new decision adds_row old_unexported done"
_TREND = "period reviewed value_today value_plan service_today service_plan"


def read_format_1(trend: Sequence[Any], content: dict[str, Any]) -> ReviewState:
    """The state of a review in format 1.

    The DC's own customers still have a stock of their own in it. `direct_rows` then merges that.
    """
    settings = Settings(**content["settings"])
    items = [tuple(_row(values, settings) for values in item) for item in content["items"]]
    rows = {row.key: row for item in items for row in item}
    return ReviewState(
        settings,
        content["period"],
        {item[0].item: item for item in items},
        frozenset(content["unchecked"]),
        {tuple(key): _decision(values) for key, values in content["decisions"]},
        tuple(_change(values, rows, settings) for values in content["last_apply"]),
        {
            (item, location): AppliedValue(value, rows[item, location].inputs.quantity, exported)
            for (item, location), (value, exported) in content["applied"]
        },
        read_format_1_trend(trend),
        one_warehouse=all(row.role != DEPOT for row in rows.values()),
    )


def read_format_1_trend(trend: Sequence[Any]) -> tuple[TrendPoint, ...]:
    return tuple(TrendPoint(**_named(_TREND, values)) for values in trend)


def _named(names: str, values: Sequence[Any]) -> dict[str, Any]:
    return dict(zip(names.split(), values, strict=True))


def _row(values: Sequence[Any], settings: Settings) -> ReviewRow:
    fields = _named(_ROW, values)
    for name in ("inputs", "earlier_inputs"):
        fields[name] = fields[name] and PlanInputs(**_named(_INPUTS, fields[name]))
    roles = {settings.dc_name: DC, settings.direct_depot: DIRECT}
    return ReviewRow(
        **fields, today_quantity=fields["quantity_now"], role=roles.get(fields["location"], DEPOT)
    )


def _decision(values: Sequence[Any]) -> Decision:
    fields = _named(_DECISION, values)
    fields["notes"] = tuple(map(tuple, fields["notes"]))
    return Decision(**fields)


def _change(values: Sequence[Any], rows: dict[Key, ReviewRow], settings: Settings) -> Change:
    """One change of the last Apply. In format 1 it wrote one cell: the Current reorder point."""
    fields = _named(_CHANGE, values)
    location, row = fields["location"], rows.get((fields["item"], fields["location"]))
    sheet, depot = ("Items", "") if location == settings.dc_name else ("Stocking", location)
    cell = CellChange(sheet, depot, "current_reorder_point", fields["old"], fields["new"])
    quantity = row.quantity_now if row else 1
    fields |= {"decision": _decision(fields["decision"]), "cells": (cell,)}
    return Change(**fields, old_quantity=quantity, new_quantity=quantity)
