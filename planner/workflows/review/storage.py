"""The state as a hidden sheet: compressed JSON, in as many cells as it needs.

A few long cells are written in a moment, where 50,000 rows take many seconds, and neither sorting
nor a regional setting can alter them unnoticed.
"""

import base64
import json
import zlib
from collections.abc import Sequence
from typing import Any

import pandas as pd

from planner.inputs.raw import RawSheet
from planner.inputs.values.codes import cell_text
from planner.problems import PlannerError
from planner.settings import Settings
from planner.sheets.sheet import Column, Sheet, Table
from planner.version import FORMAT_VERSION, __version__
from planner.workflows.review.state import Applied, Change, Decision, Facts, Place, Standing, State

STATE_SHEET = "Review state"
_COLUMNS = (Column("Format version", "integer", 16), Column("Part", "integer"), Column("Data"))
_CELL_LENGTH = 7_999  # with the mark, 8,000: xlwings cannot read the formula of a much longer cell
_MARK = "z"  # starts each cell, so that none looks like a formula or a number
_SETTINGS = (
    *("dc_name", "currency", "export_form", "export_negatives"),
    *("simulation_years", "simulation_seed", "simulation_clock"),
)
_FACTS, _BEFORE = Place._fields.index("facts"), Place._fields.index("before")


class DamagedState(Exception):
    """The sheet is not as it was written."""


def state_sheet(state: State) -> Sheet:
    content = {
        "settings": {name: getattr(state.settings, name) for name in _SETTINGS},
        "period": state.period,
        "items": list(state.items.values()),
        "unchecked": sorted(state.unchecked),
        "decisions": list(state.decisions.items()),
        "last_apply": state.last_apply,
        "applied": list(state.applied.items()),
    }
    # The trend stands alone in part 0, because every command's Summary needs it.
    text = _packed(content)
    parts = [text[at : at + _CELL_LENGTH] for at in range(0, len(text), _CELL_LENGTH)]
    parts.insert(0, _packed(state.trend))
    return _sheet([(FORMAT_VERSION, number, _MARK + part) for number, part in enumerate(parts)])


def copied_state(raw: RawSheet) -> Sheet:
    """The sheet as it stands, without unpacking it."""
    return _sheet(_rows(raw))


def read_state(raw: RawSheet) -> State:
    try:
        content = _unpacked(_rows(raw)[1:])
        items = [tuple(map(_place, item)) for item in content["items"]]
        return State(
            Settings(**content["settings"]),
            content["period"],
            {item[0].item: item for item in items},
            frozenset(content["unchecked"]),
            {tuple(key): _decision(fields) for key, fields in content["decisions"]},
            tuple(map(_change, content["last_apply"])),
            {tuple(key): Applied(*fields) for key, fields in content["applied"]},
            read_trend(raw),
        )
    except (KeyError, TypeError, IndexError) as error:
        raise DamagedState from error


def read_trend(raw: RawSheet) -> tuple[Standing, ...]:
    try:
        return tuple(Standing(*fields) for fields in _unpacked(_rows(raw)[:1]))
    except TypeError as error:
        raise DamagedState from error


def _sheet(rows: Sequence[tuple[int, int, str]]) -> Sheet:
    data = pd.DataFrame(rows, columns=[column.name for column in _COLUMNS])
    return Sheet(STATE_SHEET, (Table("ReviewState", _COLUMNS, data),), hidden=True)


def _rows(raw: RawSheet) -> list[tuple[int, int, str]]:
    cells = ([cell_text(cell) for cell in raw.row(row)[:3]] for row in range(1, raw.height))
    try:
        rows = sorted((int(row[0]), int(row[1]), row[2]) for row in cells if any(row))
    except (ValueError, IndexError) as error:
        raise DamagedState from error
    if rows and rows[-1][0] > FORMAT_VERSION:
        raise PlannerError(
            f"The review was stored in format {rows[-1][0]}, and planner {__version__} reads only "
            f"up to {FORMAT_VERSION}. It was made by a newer release, so update planner."
        )
    return rows


def _packed(content: object) -> str:
    text = json.dumps(content, separators=(",", ":"))
    return base64.b64encode(zlib.compress(text.encode(), 3)).decode()


def _unpacked(rows: Sequence[tuple[int, int, str]]) -> Any:
    try:
        text = "".join(part.removeprefix(_MARK) for _, _, part in rows)
        return json.loads(zlib.decompress(base64.b64decode(text)))
    except (ValueError, zlib.error) as error:
        raise DamagedState from error


def _place(fields: list[Any]) -> Place:
    fields[_FACTS] = Facts(*fields[_FACTS])
    fields[_BEFORE] = fields[_BEFORE] and Facts(*fields[_BEFORE])
    return Place(*fields)


def _decision(fields: list[Any]) -> Decision:
    decision = Decision(*fields)
    return decision._replace(notes=tuple((header, note) for header, note in decision.notes))


def _change(fields: list[Any]) -> Change:
    change = Change(*fields)
    return change._replace(decision=_decision(list(change.decision)))
