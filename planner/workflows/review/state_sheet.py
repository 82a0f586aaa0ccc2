"""The review's state as a hidden sheet: compressed JSON, in as many cells as it needs.

A few long cells are written in a moment, where 50,000 rows take many seconds, and neither sorting
nor a regional setting can alter them unnoticed. A list of records is stored as a list of values
for each field, under the field's name. The JSON has two lines. The first holds the trend and the
Overview, which other commands need, so that they do not have to read the long second one.
"""

import base64
import json
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import astuple
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

import pandas as pd

from planner.inputs.raw import RawSheet
from planner.inputs.values.codes import cell_text
from planner.network import NO_STOCK
from planner.problems import PlannerError, Problem
from planner.settings import Settings
from planner.sheets.sheet import Column, Sheet, Table
from planner.version import __version__
from planner.workflows.overview.figures import (
    Choice,
    CurvePoint,
    ItemChange,
    Overview,
    Performance,
    SupplierTotals,
    TrendPoint,
)
from planner.workflows.review.format_1 import read_format_1, read_format_1_trend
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
from planner.workflows.stock.totals import StockTotals

STATE_SHEET = "Review state"
STATE_FORMAT = 3
"""Goes up when an earlier release could no longer read the state. Format 1 went by position."""
CELL_LENGTH = 8_000
"""On Windows, xlwings cannot read the formula of a cell with more than about 8,200 characters."""

_COLUMNS = (Column("Format version", "integer", 16), Column("Part", "integer"), Column("Data"))
_MARK = "z"  # starts each cell, so that none looks like a formula or a number
_SETTINGS = (
    *("dc_name", "currency", "goal", "overall_target", "stock_budget"),
    *("export_form", "export_negatives", "export_rows", "export_safety_stock"),
    *("simulation_years", "simulation_seed", "simulation_clock"),
)
Fields = dict[str, Any]


class DamagedState(Exception):
    """The sheet is not as it was written."""


class StoredFigures(NamedTuple):
    trend: tuple[TrendPoint, ...]
    overview: Overview | None


class _Part(NamedTuple):
    """A row of the sheet."""

    format: int
    number: int
    text: str


def state_sheet(state: ReviewState) -> Sheet:
    rows, changes = list(state.rows()), state.last_apply
    content = {
        "settings": {name: getattr(state.settings, name) for name in _SETTINGS},
        "period": state.period,
        "one_warehouse": state.one_warehouse,
        "uses_min_max": state.uses_min_max,
        "unchecked": sorted(state.unchecked),
        "unreviewed": sorted(state.unreviewed),
        "correction": state.correction,
        "fingerprints": [state.input_fingerprint, state.plan_fingerprint],
        "problems": list(map(astuple, state.problems)),
        "unreviewed_value": state.unreviewed_value,
        "rows": _by_field(rows, inputs=_by_field, earlier_inputs=_by_field),
        "decisions": _with_keys(state.decisions),
        "last_apply": _by_field(changes, decision=_by_field, cells=_lists_by_field),
        "applied": _with_keys(state.applied),
    }
    overview = _by_field(
        [state.overview],
        **dict.fromkeys(("today", "plan", "stock"), _by_field),
        **dict.fromkeys(("changes", "trend", "choices", "curve", "suppliers"), _lists_by_field),
    )
    figures = {"trend": _by_field(state.trend), "overview": overview}
    lines = "\n".join(json.dumps(line, separators=(",", ":")) for line in (figures, content))
    packed = zlib.compress(lines.encode(), 3)
    text, length = base64.b64encode(packed).decode(), CELL_LENGTH - len(_MARK)
    starts = range(0, len(text), length)
    return _sheet([_Part(STATE_FORMAT, n, text[at : at + length]) for n, at in enumerate(starts)])


def copied_state(raw: RawSheet) -> Sheet:
    """The sheet as it stands, without unpacking it."""
    return _sheet(_parts(raw))


def read_state(raw: RawSheet) -> ReviewState:
    """Raises DamagedState, or PlannerError if a newer release wrote the sheet."""
    parts = _parts(raw)
    with _noticing_damage():
        if parts[0].format == 1:
            return read_format_1(json.loads(_unpacked(parts[:1])), json.loads(_unpacked(parts[1:])))
        figures, content = map(json.loads, _unpacked(parts).splitlines())
        content = _from_format_2(content) if parts[0].format == 2 else content
        return _state(content, _figures(figures))


def read_figures(raw: RawSheet) -> StoredFigures:
    """Only the trend and the Overview, which is much quicker than `read_state`."""
    parts = _parts(raw)
    with _noticing_damage():
        if parts[0].format == 1:
            return StoredFigures(read_format_1_trend(json.loads(_unpacked(parts[:1]))), None)
        return _figures(json.loads(_unpacked(parts).partition(b"\n")[0]))


@contextmanager
def _noticing_damage() -> Iterator[None]:
    try:
        yield
    except (KeyError, TypeError, IndexError, ValueError, zlib.error) as error:
        raise DamagedState from error


def _figures(stored: Fields) -> StoredFigures:
    (overview,) = _records(
        Overview,
        stored["overview"],
        today=partial(_records, Performance),
        plan=partial(_records, Performance),
        stock=partial(_records, StockTotals),
        changes=partial(_record_lists, ItemChange),
        trend=partial(_record_lists, TrendPoint),
        choices=partial(_record_lists, Choice),
        suppliers=partial(_record_lists, SupplierTotals),
        curve=partial(_record_lists, CurvePoint),
        **dict.fromkeys(("notes", "attention"), lambda lists: list(map(tuple, lists))),
    )
    return StoredFigures(tuple(_records(TrendPoint, stored["trend"])), overview)


def _state(content: Fields, figures: StoredFigures) -> ReviewState:
    inputs, cells = partial(_records, PlanInputs), partial(_record_lists, CellChange)
    rows = _records(ReviewRow, content["rows"], inputs=inputs, earlier_inputs=inputs)
    decisions, applied = content["decisions"], content["applied"]
    of_input, of_plan = content.get("fingerprints", ("", ""))
    return ReviewState(
        Settings(**{name: v for name, v in content["settings"].items() if name in _SETTINGS}),
        content["period"],
        {name: tuple(item) for name, item in groupby(rows, lambda row: row.item)},
        frozenset(content["unchecked"]),
        dict(zip(map(tuple, decisions["keys"]), _decisions(decisions["values"]), strict=True)),
        tuple(_records(Change, content["last_apply"], decision=_decisions, cells=cells)),
        dict(
            zip(map(tuple, applied["keys"]), _records(AppliedValue, applied["values"]), strict=True)
        ),
        figures.trend,
        figures.overview,
        content["one_warehouse"],
        content["uses_min_max"],
        frozenset(content["unreviewed"]),
        correction=content.get("correction", 0.0),
        input_fingerprint=of_input,
        plan_fingerprint=of_plan,
        problems=tuple(Problem(*fields) for fields in content.get("problems", ())),
        unreviewed_value=content.get("unreviewed_value", 0.0),
    )


def _from_format_2(content: Fields) -> Fields:
    """The content as format 3 has it: with today's order quantity, and a shadow price by name."""
    if rows := content["rows"]["fields"]:
        quantities = zip(rows["current"], rows["quantity_now"], rows["kept_quantity"], strict=True)
        rows["today_quantity"] = [
            1 if current in (None, NO_STOCK) and now == kept else now
            for current, now, kept in quantities
        ]
        rows["shadow_price"] = rows.pop("worth")
    return content | {"unreviewed": []}


def _decisions(fields: Fields) -> list[Decision]:
    return _records(Decision, fields, notes=lambda lists: [tuple(map(tuple, n)) for n in lists])


def _with_keys(records: Mapping[Key, tuple[Any, ...]]) -> Fields:
    return {"keys": list(records), "values": _by_field(list(records.values()))}


def _by_field(records: Sequence[Any], **nested: Callable[[Any], Any]) -> Fields:
    """Named tuples of one type, or None, as their values by field.

    `nested` has a function for each field that itself holds records.
    """
    present = [record for record in records if record is not None]
    names = present[0]._fields if present else ()
    fields = {
        name: nested[name](values) if name in nested else values
        for name, values in zip(names, zip(*present, strict=True), strict=True)
    }
    return {"present": [int(record is not None) for record in records], "fields": fields}


def _lists_by_field(lists: Sequence[Sequence[Any]]) -> list[Fields]:
    return [_by_field(records) for records in lists]


def _record_lists(kind: Any, lists: Sequence[Fields]) -> list[tuple[Any, ...]]:
    return [tuple(_records(kind, fields)) for fields in lists]


def _records(kind: Any, stored: Fields, **nested: Callable[[Any], Any]) -> list[Any]:
    """The reverse of `_by_field`. A missing field gets its default; an unknown one is dropped."""
    fields, count = stored["fields"], sum(stored["present"])
    columns = [
        nested.get(name, list)(fields[name])
        if name in fields
        else [kind._field_defaults[name]] * count
        for name in (kind._fields if count else ())
    ]
    records = iter([kind._make(values) for values in zip(*columns, strict=True)])
    return [next(records) if present else None for present in stored["present"]]


def _sheet(parts: Sequence[_Part]) -> Sheet:
    rows = [(part.format, part.number, _MARK + part.text) for part in parts]
    data = pd.DataFrame(rows, columns=[column.name for column in _COLUMNS])
    return Sheet(STATE_SHEET, (Table("ReviewState", _COLUMNS, data),), hidden=True)


def _parts(raw: RawSheet) -> list[_Part]:
    rows = ([cell_text(cell) for cell in raw.row(row)[:3]] for row in range(1, raw.height))
    try:
        parts = sorted(
            _Part(int(row[0]), int(row[1]), row[2].removeprefix(_MARK)) for row in rows if any(row)
        )
    except (ValueError, IndexError) as error:
        raise DamagedState from error
    if parts and parts[-1].format > STATE_FORMAT:
        raise PlannerError(
            f"The review was stored in format {parts[-1].format}, and planner {__version__} reads "
            f"only up to {STATE_FORMAT}. It was made by a newer release, so update planner."
        )
    return parts


def _unpacked(parts: Sequence[_Part]) -> bytes:
    return zlib.decompress(base64.b64decode("".join(part.text for part in parts)))
