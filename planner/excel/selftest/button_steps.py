"""A step for each button: press it twice, and compare with the command line each time.

The first press makes the result sheets, and the second rewrites them, which is other work.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from planner.excel import start_cells
from planner.excel.live import native
from planner.excel.selftest import expect
from planner.excel.selftest.command_line import read_csv
from planner.excel.selftest.comparing import compare_rows, compare_sheets, result_rows
from planner.excel.selftest.trial import ZERO_CODE, Trial, cell_under, records, type_in
from planner.settings import Settings
from planner.workflows.review.sheets import HISTORY, REVIEW

POINTS, POINT = "Reorder points", "Reorder point"
WRONG_POINT = 98765
TWICE = range(2)
Points = dict[tuple[Any, Any], Any]
"""Reorder points by item and location."""


def like_command(*command: str, trial: Trial, macro: str) -> None:
    expected = trial.command_line.results(*command)
    for _ in TWICE:
        trial.press(macro)
        compare_sheets(trial.book, expected)


def plan_selected(trial: Trial, macro: str) -> None:
    """First two rows that lie apart, and then the whole sheet."""
    codes = trial.tables["Items"]["Item"].tolist()
    rows = records(planned_rows(trial))
    first_rows = [
        next(n for n, row in enumerate(rows) if row["Item"] == code) for code in codes[:3]
    ]
    table = trial.result_area(POINTS)
    for row in first_rows:
        type_in(cell_under(table, POINT, row), WRONG_POINT)
    items = trial.input_area("Items")
    native.show(items.sheet)
    items.sheet.range(f"A{items.row + 1},A{items.row + 3}").select()
    trial.press(macro)
    after = records(result_rows(trial.book, POINTS))
    left = [row["Item"] for row in after if row[POINT] == WRONG_POINT]
    expect(
        left == [codes[1]],
        f"Items {codes[0]} and {codes[2]} were selected, and item {codes[1]} between them was not, "
        f"but these were left as they were: {', '.join(map(str, left)) or 'none'}.",
    )
    native.show(items.sheet)
    items.sheet.cells.select()
    try:
        trial.press(macro)
    finally:
        native.show(items.sheet)
        items.sheet.range("A1").select()
    expect_the_plan(trial)


def explain(trial: Trial, macro: str) -> None:
    """The button keeps the other items' problems, so that sheet is not the command's."""
    expected = dict(trial.command_line.results("explain", "--item", ZERO_CODE))
    expected.pop("Problems", None)
    codes = trial.named(start_cells.ITEMS)
    type_in(codes, ZERO_CODE)
    for _ in TWICE:
        native.show(codes.sheet)
        trial.press(macro)
        compare_sheets(trial.book, expected)


def accept_all(trial: Trial, macro: str) -> None:
    """The button leaves the sheets of figures as Review made them."""
    expected = trial.command_line.results("review", "--accept-all")
    for _ in TWICE:
        trial.press(macro)
        compare_sheets(trial.book, {name: expected[name] for name in (REVIEW, HISTORY)})


def apply(trial: Trial, macro: str) -> None:
    exported = records(trial.command_line.export())
    expect(exported, "The review proposes nothing, so Apply cannot be tried.")
    accepted = {(row["Item"], row["Location"]): float(row[POINT]) for row in exported}
    for _ in TWICE:
        trial.press(macro)
        expect_current_points(trial, accepted)


def undo_apply(trial: Trial, macro: str) -> None:
    """The second press has nothing to undo, and must say so."""
    for should_fail in (False, True):
        trial.press(macro, should_fail)
        expect_current_points(trial, {})


def export(trial: Trial, macro: str) -> None:
    path = trial.path.with_suffix(".export.csv")
    for _ in TWICE:
        path.unlink(missing_ok=True)
        trial.press(macro)
        expect(path.exists(), f"There is no file {path.name} beside the workbook.")
        compare_rows("The export", read_csv(path), trial.command_line.export())


BUTTON_STEPS: dict[str, Callable[..., None]] = {
    "PlannerCheck": partial(like_command, "check"),
    "PlannerPlan": partial(like_command, "plan"),
    "PlannerPlanSelected": plan_selected,
    "PlannerExplain": explain,
    "PlannerSimulate": partial(like_command, "simulate"),
    "PlannerSimulateCurrent": partial(like_command, "simulate", "--current"),
    "PlannerCompare": partial(like_command, "compare"),
    "PlannerBacktest": partial(like_command, "backtest"),
    "PlannerBudget": partial(like_command, "budget"),
    "PlannerReview": partial(like_command, "review"),
    "PlannerAcceptAll": accept_all,
    "PlannerApply": apply,
    "PlannerUndoApply": undo_apply,
    "PlannerExport": export,
}
"""By the button's macro. Each is called with the arguments `trial` and `macro`."""


def planned_rows(trial: Trial) -> list[list[object]]:
    return next(iter(trial.command_line.results("plan")[POINTS].tables.values()))


def expect_the_plan(trial: Trial) -> None:
    compare_rows(POINTS, result_rows(trial.book, POINTS), planned_rows(trial))


def expect_current_points(trial: Trial, changes: Points) -> None:
    """Items and Stocking must hold the reorder points that they were built with, but for these."""
    found: Points = {}
    wanted: Points = {}
    for sheet in ("Items", "Stocking"):
        found |= _current_points(records(trial.input_area(sheet).values()))
        wanted |= _current_points(trial.tables[sheet].to_dict("records"))
    wanted |= changes
    for item, location in sorted(found.keys() | wanted.keys(), key=str):
        is_now, should_be = found.get((item, location)), wanted.get((item, location))
        expect(
            is_now == should_be,
            f"The current reorder point of item {item} at {location} is {is_now}, not {should_be}.",
        )


def _current_points(rows: list[dict[str, object]]) -> Points:
    points = {
        (row["Item"], row.get("Depot", Settings.dc_name)): row["Current reorder point"]
        for row in rows
    }
    return {key: point for key, point in points.items() if point is not None and point == point}
