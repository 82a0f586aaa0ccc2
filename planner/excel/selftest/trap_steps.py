"""Steps for what Excel is known to do to a careless program."""

import re
from dataclasses import replace

from planner.excel.live import native
from planner.excel.selftest import expect
from planner.excel.selftest.button_steps import (
    POINT,
    POINTS,
    WRONG_POINT,
    expect_current_points,
    expect_the_plan,
)
from planner.excel.selftest.comparing import result_rows
from planner.excel.selftest.programs import WindowsExcel
from planner.excel.selftest.trial import ZERO_CODE, Trial, cell_under, records, restored, type_in
from planner.inputs.raw import cell_address

REVIEW, CHOICES = "Review", ["accept", "keep"]


def error_cell(trial: Trial) -> None:
    """A blank order quantity is allowed, so only an error that is seen as one gets named."""
    with restored(cell_under(trial.input_area("Items"), "Order quantity", 1)) as cell:
        cell.range.formula = "=NA()"
        trial.press("PlannerCheck")
    address = cell_address(cell.row, cell.column)
    problems = records(result_rows(trial.book, "Problems"))
    named = [f"{row['Sheet']}!{row['Cell']}" for row in problems if row["Severity"] == "error"]
    expect(
        named == [f"Items!{address}"],
        f"Items!{address} holds #N/A, but the errors on Problems are: {', '.join(named) or 'none'}",
    )


def date_as_digits(trial: Trial) -> None:
    """As a number, 20240131 is beyond the last date that a cell with a date format can hold."""
    demand = trial.tables["Demand"]
    row = len(demand) // 2
    with restored(cell_under(trial.input_area("Demand"), "Date", row)) as cell:
        type_in(cell, int(f"{demand['Date'].iloc[row]:%Y%m%d}"))
        trial.press("PlannerPlan")
    expect_the_plan(trial)


def filtered_tables(trial: Trial) -> None:
    """Hidden input rows must be read, and hidden result rows be written in their places."""
    points = trial.result_area(POINTS)
    type_in(cell_under(points, POINT, points.height - 2), WRONG_POINT)
    sheets = [trial.book.sheets["Items"], points.sheet]
    codes = trial.tables["Items"]["Item"].iloc[[1]].tolist()
    try:
        for sheet in sheets:
            sheet.tables[0].autofilter.apply_values(1, codes)
        trial.press("PlannerPlan")
    finally:
        for sheet in sheets:
            native.show_all_rows(sheet)
    expect_the_plan(trial)


def leading_zeros(trial: Trial) -> None:
    codes = {row["Item"] for row in records(result_rows(trial.book, POINTS))}
    expect(ZERO_CODE in codes, f"{POINTS} has no item {ZERO_CODE}: Excel made a number of it.")


def deleted_sheets(trial: Trial) -> None:
    """The next run puts them back, in front of the hidden sheets, whose positions then change."""
    hidden = _hidden_sheets(trial)
    for name in ("Problems", POINTS):
        trial.result_area(name).sheet.delete()
    trial.press("PlannerReview")
    now_hidden = _hidden_sheets(trial)
    expect(now_hidden == hidden, f"The hidden sheets were {hidden}, and are now {now_hidden}.")
    expect_the_plan(trial)


def _hidden_sheets(trial: Trial) -> list[str]:
    """Without Reorder points, which Plan makes in view and Review makes hidden."""
    hidden = {sheet.name for sheet in trial.book.sheets if not native.is_visible(sheet)}
    return sorted(hidden - {POINTS})


def header_help(trial: Trial) -> None:
    """A prompt shows all of its text, where a note's box would cut it off."""
    header = cell_under(trial.result_area(REVIEW), "Decision", -1).range
    expect(header.data_validation.input_message, "The header Decision shows no help when clicked.")


def decision_list(trial: Trial) -> None:
    """The list offers its choices one by one, and a number of the user's own is applied."""
    table = trial.result_area(REVIEW)
    rows = records(table.values())
    number = max(range(len(rows)), key=lambda row: rows[row]["Proposed"] or 0)
    cell = cell_under(table, "Decision", number)
    offered = cell.range.data_validation.source or ""
    expect(
        re.split("[,;]", offered) == CHOICES,
        f"The Decision list offers {offered!r}, and not {' and '.join(CHOICES)}.",
    )
    if isinstance(
        trial.excel, WindowsExcel
    ):  # only Windows tells whether a cell's text is on its list
        type_in(cell, CHOICES[-1])
        expect(cell.range.api.Validation.Value, f"The Decision list has one entry, {offered!r}.")
    key = rows[number]["Item"], rows[number]["Location"]
    own = -1 if rows[number]["Current"] != -1 else 0  # too low, so Apply asks whether to go on
    first = cell_under(table, "Decision", 0)
    replace(first, height=len(rows)).range.clear_contents()
    type_in(cell, own)
    trial.press("PlannerApply")
    expect_current_points(trial, {key: own})
    trial.press("PlannerUndoApply")
    expect_current_points(trial, {})
