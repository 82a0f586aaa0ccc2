"""Saving a workflow's results over earlier ones, of which the review always stays."""

from collections.abc import Collection, Sequence
from pathlib import Path

from planner.sheets.replacement import Contents
from planner.sheets.saving import save_sheets
from planner.sheets.sheet import Sheet
from planner.workflows.review import files as review_files

_PLAN_SHEETS = ("Summary", "Reorder points")


def save_results(sheets: Sequence[Sheet], path: Path, inputs: Collection[Path] = ()) -> list[str]:
    """Save `sheets`, never over one of their `inputs`. Returns what the user should be told."""
    return save_sheets(sheets, path, inputs, _carry_over)


def _carry_over(sheets: Sequence[Sheet], path: Path) -> Contents:
    """A simulation or an explanation belongs to its plan, so a new plan outdates it."""
    is_plan = any(sheet.name in _PLAN_SHEETS for sheet in sheets)
    return Contents(review_files.carry_over(sheets, path), outdate=is_plan)
