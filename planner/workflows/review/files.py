"""The review with Excel closed: it lives in the results workbook, or in the folder of CSV files."""

import os
import re
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from planner.inputs.names import listing, name_key
from planner.inputs.raw import RawSheet
from planner.inputs.read import read_sheets
from planner.problems import PlannerError, Problem
from planner.sheets.files import finish_interrupted_save
from planner.sheets.sheet import Sheet
from planner.workflows.overview.sheet import OVERVIEW, overview_sheet
from planner.workflows.review import saved
from planner.workflows.review.saved import SHEET_NAMES, SavedReview, read_saved, read_table
from planner.workflows.review.sheets import HISTORY, REVIEW, review_sheet
from planner.workflows.review.state_sheet import (
    STATE_SHEET,
    DamagedState,
    copied_state,
    read_figures,
)
from planner.workflows.review.trend import with_stored_trend
from planner.workflows.review.under_way import ReviewSheet
from planner.workflows.stock import sheets as stock

PathLike = str | os.PathLike[str]
_BUTTON_SUFFIX = re.compile(r" \(planner( \d+)?\)$")
"""What a button adds to a sheet's name, where the planner has a sheet of that name already."""
_COPY = ".saved-"
"""In the name of a copy that saving has made of an earlier file."""
_KNOWN_BY = {
    REVIEW: (*saved.NEEDED_HEADERS, "Service now"),
    HISTORY: ("Date", "Item", "Location", "Action", "Old", "New"),
    STATE_SHEET: ("Format version", "Part", "Data"),
}
"""The headers by which a sheet is found, if it has been given another name."""


def read_results(path: PathLike | None) -> SavedReview:
    """The review that was saved at `path`; an empty one if there is none."""
    if not path:
        return SavedReview()
    finish_interrupted_save(Path(path))
    raw = _read(Path(path), SHEET_NAMES)
    review = read_saved(raw)
    warnings = [
        Problem("warning", f"This is read as the sheet {name}, and saved under that name", one.name)
        for name, one in raw.items()
        if _our_name(Path(one.name).stem if one.delimiter else one.name, SHEET_NAMES) is None
    ]
    return replace(review, problems=(*review.problems, *warnings))


def carry_over(sheets: Sequence[Sheet], path: PathLike) -> Sequence[Sheet]:
    """What to save at `path`, so that the review there is not lost."""
    path = Path(path)
    if review := next((sheet for sheet in sheets if isinstance(sheet, ReviewSheet)), None):
        _check_nothing_is_lost(review, path)
        return sheets
    if path.is_file() and not zipfile.is_zipfile(path):  # not a workbook: it is kept as a copy
        return sheets
    if path.is_dir():  # the review's files are simply left alone
        raw = _read(path, (STATE_SHEET,))
        return with_stored_trend(sheets, raw[STATE_SHEET]) if raw else sheets
    raw = _read(path, (*SHEET_NAMES, *stock.COLUMNS))
    kept = [_copied(name, raw[name]) for name in raw if name != STATE_SHEET and raw[name].height]
    if STATE_SHEET in raw:
        sheets = with_stored_trend(sheets, raw[STATE_SHEET])
        with suppress(DamagedState):  # the next review says so
            kept.append(copied_state(raw[STATE_SHEET]))
            is_shown = any(sheet.name == OVERVIEW for sheet in sheets)
            if not is_shown and (overview := read_figures(raw[STATE_SHEET]).overview):
                kept.insert(0, overview_sheet(overview))
    return (*sheets, *kept)


def _copied(name: str, raw: RawSheet) -> Sheet:
    if name in stock.COLUMNS:
        return stock.stock_sheet(name, read_table(raw, stock.COLUMNS[name]).rows)
    rows = saved.read_review(raw).rows if name == REVIEW else saved.read_history(raw)
    return review_sheet(name, rows)


def _check_nothing_is_lost(review: ReviewSheet, path: Path) -> None:
    there = read_saved(_read(path, SHEET_NAMES), unpack=False).fingerprint()
    if there not in (0, review.made_from, review.holds):
        raise PlannerError(
            f"{path} holds decisions or a history that this review has not read, and saving would "
            "lose them. Review again from those results (in Python, pass them as `results`), or "
            "save to another place."
        )


def _read(path: Path, names: Sequence[str]) -> dict[str, RawSheet]:
    """Those of the sheets `names` that exist, in this order and by these names."""
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        return {}
    named = read_sheets(path, wanted=lambda name: _our_name(name, names) is not None)
    found = {_our_name(name, names): named[name] for name in sorted(named, key=len)}
    if found and (missing := [name for name in names if name in _KNOWN_BY and name not in found]):
        others = read_sheets(path, lambda name: name not in named and _COPY not in name).values()
        for name in missing:
            fitting = [raw for raw in others if saved.has_headers(raw, _KNOWN_BY[name])]
            if len(fitting) > 1:
                raise PlannerError(
                    f"{path} has no sheet {name}, and several that look like it "
                    f"({listing([raw.name for raw in fitting])}). Name the latest one {name}."
                )
            found |= dict(zip([name], fitting, strict=False))
    return {name: found[name] for name in names if name in found}


def _our_name(name: str, names: Sequence[str]) -> str | None:
    key = name_key(_BUTTON_SUFFIX.sub("", name))
    return next((ours for ours in names if name_key(ours) == key), None)
