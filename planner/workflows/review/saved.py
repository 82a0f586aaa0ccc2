"""The last review as its sheets stand now: sorted, typed in, and perhaps saved by Excel."""

import re
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

import pandas as pd

from planner.inputs.names import name_key
from planner.inputs.raw import CellError, RawSheet, cell_address
from planner.inputs.table import HEADER_SEARCH_ROWS, Layout
from planner.inputs.values.codes import cell_text
from planner.problems import PlannerError, Problem
from planner.sheets.csv_files import harmless
from planner.sheets.sheet import Column, Kind
from planner.workflows.review import sheets
from planner.workflows.review.sheets import HISTORY, REVIEW
from planner.workflows.review.state import ReviewState
from planner.workflows.review.state_sheet import STATE_SHEET, DamagedState, read_state

SHEET_NAMES = (REVIEW, HISTORY, STATE_SHEET)
NEEDED_HEADERS = ("Item", "Location", "Current", "Proposed", "Decision")
_ADDED_HEADERS = (
    ("Lead time (days)", "Used last year", "Last order", "Class"),
    (
        *("Units a year", "Safety stock", "Price", "On hand", "Current min", "Current max"),
        *("Proposed min", "Proposed max", "Current order quantity", "Proposed order quantity"),
    ),
)
"""The headers that releases added to Review, the latest first. The first two mark such a sheet."""
_NUMBER = re.compile(r"-?\d+(\.\d+)?(e-?\d+)?")
_ISO_DATE = re.compile(r"(19|20)\d\d-\d\d-\d\d")


class TypedRow(NamedTuple):
    """A row of the Review sheet, and its `number` there."""

    item: Any
    location: Any
    current: str
    proposed: str
    reason: str
    text: str
    comment: str
    notes: tuple[tuple[str, str], ...]
    number: int


class FoundTable(NamedTuple):
    """Every filled cell under a header, with the rows' numbers as the index, and where it is."""

    rows: pd.DataFrame
    layout: Layout


@dataclass(frozen=True, eq=False)
class SavedReview:
    """The state, the rows of Review and the history, as they were read.

    `layout` says where the Review table was found. It stays there if the workbook is open in
    Excel (`live`). `own_headers` are the columns that the planner added to it, in a file.
    """

    state: ReviewState = field(default_factory=ReviewState)
    typed: tuple[TypedRow, ...] = ()
    history: pd.DataFrame = field(default_factory=lambda: _empty(HISTORY))
    layout: Layout | None = None
    live: bool = False
    problems: tuple[Problem, ...] = ()
    own_headers: tuple[str, ...] = ()

    def fingerprint(self) -> int:
        return fingerprint(self.typed, self.history)


def fingerprint(rows: Iterable[TypedRow], history: pd.DataFrame) -> int:
    """A number that changes with anything that was typed, and is 0 if nothing was."""
    typed = sorted(
        (cell_text(row.item), cell_text(row.location), row.text, row.comment, row.notes)
        for row in rows
        if row.text or row.comment or row.notes
    )
    return zlib.crc32(ascii((typed, len(history))).encode()) + 1 if typed or len(history) else 0


def read_saved(raw: Mapping[str, RawSheet], live: bool = False, unpack: bool = True) -> SavedReview:
    """The review in those of SHEET_NAMES that exist. Without `unpack`, the state is not read.

    In a `live` workbook the writer keeps the planner's own columns, so they are left out here.
    """
    state, problems = ReviewState(), []
    if STATE_SHEET in raw and unpack:
        try:
            state = read_state(raw[STATE_SHEET])
        except DamagedState:
            message = (
                "This hidden sheet was changed, so the review starts afresh: reasons cannot say "
                "what changed, and the last Apply cannot be undone. Your decisions and the history "
                "are kept"
            )
            problems.append(Problem("warning", message, STATE_SHEET))
    history = read_history(raw[HISTORY]) if HISTORY in raw else _empty(HISTORY)
    if live:
        history = history[[header for header in history if header in sheets.headers(HISTORY)]]
    if REVIEW not in raw:
        return SavedReview(state, (), history, None, live, tuple(problems))
    rows, layout = read_review(raw[REVIEW])
    if len(rows) and (missing := [header for header in NEEDED_HEADERS if header not in rows]):
        raise PlannerError(
            f"The sheet {layout.sheet} has no column {missing[0]}, so its decisions cannot be "
            "read. Put the header back, or delete the sheet to go on from the last run's decisions."
        )
    own = () if live else tuple(header for header in rows if header not in sheets.headers(REVIEW))
    typed = tuple(typed_rows(rows, own))
    return SavedReview(state, typed, history, layout, live, tuple(problems), own)


def read_history(raw: RawSheet) -> pd.DataFrame:
    return read_table(raw, sheets.HISTORY_COLUMNS).rows


def read_review(raw: RawSheet) -> FoundTable:
    """The table on the sheet Review, as written by this release or an earlier one.

    A column of the planner's own gets another name if a later release has taken its header.
    """
    later: set[str] = set()
    for headers in _ADDED_HEADERS:
        if has_headers(raw, headers[:2]):
            break
        later.update(headers)
    ours = [column for column in sheets.REVIEW_COLUMNS if column.name not in later]
    rows, layout = read_table(raw, ours)
    own = set(rows).difference(column.name for column in ours)
    return FoundTable(rows.rename(columns={one: sheets.own_header(one) for one in own}), layout)


def has_headers(raw: RawSheet, headers: Iterable[str]) -> bool:
    wanted = set(map(name_key, headers))
    searched = range(min(raw.height, HEADER_SEARCH_ROWS))
    return any(wanted <= set(map(name_key, raw.row(number))) for number in searched)


def read_table(raw: RawSheet, columns: Sequence[Column]) -> FoundTable:
    """A sheet that was written with these columns. Any further ones are read as text."""
    ours = {name_key(column.name): column for column in columns}
    searched = range(min(raw.height, HEADER_SEARCH_ROWS))
    top = next((n for n in searched if len(ours.keys() & map(name_key, raw.row(n))) > 1), -1)
    data: dict[str, Any] = {}
    positions: dict[str, int] = {}
    for number, cells in enumerate(raw.columns, raw.first_column):
        header = cell_text(cells[top]) if top >= 0 else ""
        known = ours.pop(name_key(header), None)
        if not known and not header and not cells.filled[top + 1 :].any():
            continue
        taken = {one.lower() for one in (*data, *(column.name for column in columns))}
        if not known and (not header or header.lower() in taken):
            header = f"{header or 'Column'} {cell_address(1, number)[:-1]}"
        header, kind = (known.name, known.kind) if known else (header, "text")
        values = [_restored(value, kind, bool(raw.delimiter)) for value in cells.values]
        data[header], positions[header] = cells.spread(values)[top + 1 :], number
    numbers = range(raw.first_row + top + 1, raw.first_row + raw.height)
    rows = pd.DataFrame(data, numbers, dtype=object).dropna(how="all")
    return FoundTable(rows, Layout(raw.name, raw.first_row + top, positions))


def _restored(value: Any, kind: Kind, from_csv: bool) -> Any:
    """A cell as it was written, or as text where its column cannot hold it."""
    if isinstance(value, str):
        if from_csv and value.startswith("'") and harmless(value[1:]) == value:
            return value[1:]
        if from_csv and kind == "date" and _ISO_DATE.fullmatch(value):
            return value if pd.isna(day := pd.to_datetime(value, errors="coerce")) else day
        return float(value) if from_csv and kind != "text" and _NUMBER.fullmatch(value) else value
    if value is None:
        return None
    if hasattr(value, "year"):
        day = value if isinstance(value, datetime) else datetime(value.year, value.month, value.day)
        return day if kind == "date" else str(day).removesuffix(" 00:00:00")
    if kind in ("text", "date") or isinstance(value, CellError) or not hasattr(value, "real"):
        return cell_text(value)
    return float(value)


def typed_rows(rows: pd.DataFrame, own: Sequence[str]) -> Iterator[TypedRow]:
    """The rows of a Review table. `own` are the headers of the planner's own columns."""
    names = ["Item", "Location", "Current", "Proposed", "Reason", "Decision", "Comment", *own]
    columns = (rows[name].tolist() if name in rows else [None] * len(rows) for name in names)
    for number, item, location, *cells in zip(rows.index, *columns, strict=True):
        current, proposed, reason, text = map(cell_text, cells[:4])
        notes = tuple((name, cell) for name, cell in zip(own, cells[5:], strict=True) if cell)
        yield TypedRow(
            item, location, current, proposed, reason, text, cells[4] or "", notes, number
        )


def _empty(name: str) -> pd.DataFrame:
    return pd.DataFrame(columns=sheets.headers(name), dtype=object)
