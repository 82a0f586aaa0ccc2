"""The review with Excel closed: it lives in the results workbook, or in the folder of CSV files."""

import os
import re
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from planner.inputs.names import counted, name_key
from planner.inputs.overrides import apply_overrides, find_setting
from planner.inputs.raw import RawSheet, cell_address
from planner.inputs.read import read_sheets
from planner.parallel import Runner
from planner.problems import PlannerError
from planner.sheets.problems import problems_sheet
from planner.sheets.report import Report
from planner.sheets.sheet import Sheet
from planner.workflows.review import export
from planner.workflows.review.mix import evaluate_mix, mix_problems
from planner.workflows.review.saved import SHEET_NAMES, SavedReview, read_saved, read_table
from planner.workflows.review.session import ReviewSheet
from planner.workflows.review.sheets import EXCESS, HISTORY, REVIEW, review_sheet
from planner.workflows.review.state import Key
from planner.workflows.review.storage import STATE_SHEET, DamagedState, copied_state, read_trend
from planner.workflows.review.trend import with_trend
from planner.workflows.review.typed import take_in

PathLike = str | os.PathLike[str]
_RENAMED = re.compile(r" \(planner( \d+)?\)$")
"""What a button adds to a sheet's name, where the planner has a sheet of that name already."""


def read_results(path: PathLike | None) -> SavedReview:
    """The review that was saved at `path`; an empty one if there is none."""
    return read_saved(_read(Path(path), SHEET_NAMES)) if path else SavedReview()


def fingerprint_at(path: PathLike) -> int:
    """A number that changes with any decision, comment or history row at `path`; 0 for none."""
    return read_saved(_read(Path(path), (REVIEW, HISTORY)), unpack=False).fingerprint()


def review_sheet_names(path: PathLike) -> set[str]:
    """The sheets or files at `path` that belong to the review, as they are named there."""
    return {raw.name for raw in _read(Path(path), (*SHEET_NAMES, EXCESS)).values()}


def carry_over(sheets: Sequence[Sheet], path: PathLike) -> Sequence[Sheet]:
    """What to save at `path`, so that the review there is not lost."""
    path = Path(path)
    if review := next((sheet for sheet in sheets if isinstance(sheet, ReviewSheet)), None):
        _check_nothing_is_lost(review, path)
        return sheets
    if path.is_file() and not zipfile.is_zipfile(path):  # not a workbook: it is kept as a copy
        return sheets
    # In a folder, the review's files are simply left alone.
    raw = _read(path, (STATE_SHEET,) if path.is_dir() else (*SHEET_NAMES, EXCESS))
    state = []
    if STATE_SHEET in raw:
        with suppress(DamagedState):  # the next review says so
            state.append(copied_state(raw[STATE_SHEET]))
            sheets = with_trend(sheets, read_trend(raw[STATE_SHEET]))
    if path.is_dir():
        return sheets
    names = (name for name in (REVIEW, HISTORY, EXCESS) if name in raw and raw[name].height)
    return (*sheets, *(review_sheet(n, read_table(raw[n], n)[0]) for n in names), *state)


def export_results(
    results: PathLike,
    out: PathLike | None = None,
    settings: Mapping[str, object] | None = None,
    runner: Runner = Runner(),
) -> Report:
    """The decided reorder points, written to `out` if it is given. `results` is only read."""
    if not Path(results).exists():
        raise PlannerError(f"{results} does not exist. Give the results of planner review.")
    if out:
        export.check_export_path(Path(out))
    stored = read_results(results)
    if not stored.state.items or stored.layout is None:
        raise PlannerError(
            f"{results} holds no complete review. Run planner review on the input, type your "
            "decisions on the sheet Review of its results, and export those results."
        )
    for name in settings or {}:
        if (setting := find_setting(name)) and not setting.name.startswith("Export"):
            raise PlannerError(f"{setting.name} cannot change in an export; set it for the review.")
    state, rows, problems = take_in(stored)
    state = replace(state, settings=apply_overrides(state.settings, settings or {}))
    sheet, column = stored.layout.sheet, stored.layout.columns.get("Decision", 1)

    def locate(key: Key) -> tuple[str, str]:
        return sheet, cell_address(rows[key], column) if key in rows else ""

    mix = evaluate_mix(state, runner)
    values = export.to_export(state, mix)
    problems += mix_problems(state, mix, locate, "exported")
    problems += export.export_problems(state, values)
    table = export.export_sheet(state, values)
    if out:
        export.write_export(table, Path(out))
    items = counted(len({item for item, _ in values}), "item")
    headline = (
        ("Exported", f"{counted(len(values), 'row')}, of {items}"),
        ("Kept", counted(sum(one.keeps for one in mix.choices.values()), "row")),
        ("Undecided", counted(sum(not one.holds for one in mix.choices.values()), "row")),
    )
    return Report((table, problems_sheet(problems)), tuple(problems), headline)


def _check_nothing_is_lost(review: ReviewSheet, path: Path) -> None:
    there = read_saved(_read(path, (REVIEW, HISTORY)), unpack=False).fingerprint()
    if there not in (0, review.made_from, review.holds):
        raise PlannerError(
            f"{path} holds decisions or a history that this review has not read, and saving would "
            "lose them. Review again from those results (in Python, pass them as `results`), or "
            "save to another place."
        )


def _read(path: Path, names: Sequence[str]) -> dict[str, RawSheet]:
    """Those of the sheets `names` that exist, by these names."""
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        return {}
    ours = {name_key(name): name for name in names}

    def our_name(name: str) -> str | None:
        return ours.get(name_key(_RENAMED.sub("", name)))

    found = read_sheets(path, wanted=lambda name: our_name(name) is not None)
    return {our_name(name) or name: found[name] for name in sorted(found, key=len)}
