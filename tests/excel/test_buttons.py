"""The buttons, pressed through xlwings in a live spreadsheet."""

import re

import pandas as pd
import pytest

import planner
from planner.excel import buttons
from planner.excel.live.ledger import find_result_table
from tests.excel.company import CODES, small_company
from tests.excel.fixtures import LIVE, status
from tests.excel.looking import cell_of, everything, press, result, same_cells

pytestmark = LIVE
POINTS = "Reorder points"


def lasting(rows):
    """A table without the times, which differ from one run to the next."""
    rows = rows.drop(columns="Seconds", errors="ignore")
    return rows[rows.iloc[:, 0] != "Time of the run"]


@pytest.mark.parametrize(
    ("button", "command"),
    [
        (buttons.check, planner.check),
        (buttons.plan, planner.plan),
        (buttons.simulate, planner.simulate),
        (buttons.simulate_current, lambda path: planner.simulate(path, current=True)),
        (buttons.compare, planner.compare),
        (buttons.backtest, planner.backtest),
        (buttons.explain, lambda path: planner.explain(path, "1-2")),
    ],
    ids=["check", "plan", "simulate", "current", "compare", "backtest", "explain"],
)
def test_a_button_writes_what_the_command_gives(new_book, tmp_path, button, command):
    book = new_book()
    book.names["PlannerItems"].refers_to_range.value = "1-2"
    press(book, button)
    report = command(tmp_path / "plan.xlsm")
    for sheet in report.sheets:
        for table in sheet.tables:
            wanted = lasting(report[table.name])
            same_cells(lasting(result(book, sheet.name, table.name))[wanted.columns], wanted)
        assert len(book.sheets[sheet.name].charts) == len(sheet.charts)
    assert "refused" not in status(book)
    headline = book.names["PlannerHeadline"].refers_to_range.value
    assert [tuple(row) for row in headline if row[0]] == list(report.headline)[: len(headline)]


def test_a_smaller_run_leaves_no_stale_rows_and_users_own_work_follows(new_book):
    book = new_book()
    press(book, buttons.plan)
    mine = book.sheets.add("Mine")
    mine["A1"].value = [["'007", 5.0]]
    mine["C1"].formula = "=SUM(ReorderPoints[Stock value])"
    points, width = book.sheets[POINTS], result(book, POINTS).shape[1]
    points.tables[0].resize(points.range((1, 1), (len(CODES) * 4 + 1, width + 1)))
    points.range((1, width + 1)).value = "My note"
    cell_of(book, POINTS, "My note", "P-1001", "South").value = "call them"
    cell_of(book, POINTS, "My note", "00123", "007").value = "gone soon"

    smaller = small_company(CODES[2:5], ["North", "South"])
    for name in ("Items", "Depots", "Stocking", "Demand"):  # and never saved
        replace_rows(book.sheets[name], smaller[name])
    press(book, buttons.plan)

    expected = planner.plan(smaller)
    rows = result(book, POINTS)
    same_cells(rows.drop(columns="My note"), expected[POINTS])
    assert points.range((len(rows) + 2, 1), (40, width + 1)).value == [[None] * (width + 1)] * 30
    assert mine["A1:C1"].value == ["007", 5, pytest.approx(expected[POINTS]["Stock value"].sum())]
    assert cell_of(book, POINTS, "My note", "P-1001", "South").value == "call them"
    assert result(book, "Kept notes")["Note"].tolist() == ["gone soon"]
    plotted = [chart.impl.plotted() for chart in book.sheets["Summary"].charts]
    assert {"Stock value": pytest.approx(expected["ByLocation"]["Stock value"].tolist())} in plotted


def replace_rows(sheet, rows):
    header = sheet.used_range.rows[0].value
    sheet.range((2, 1), (sheet.used_range.shape[0], len(header))).clear_contents()
    for name, values in rows.items():
        cells = [["'" + v if isinstance(v, str) else v] for v in values.tolist()]
        sheet.range((2, header.index(name) + 1)).value = cells


def test_plan_selected_leaves_the_other_rows_as_they_are(new_book):
    book, tables = new_book(), small_company()
    press(book, buttons.plan)
    before = result(book, POINTS)
    for code in CODES:
        cell_of(book, "Items", "Lead time (days)", code).value = 300
    book.sheets["Items"].impl.activate()
    book.sheets["Items"]["B3:C4"].select()
    press(book, buttons.plan_selected)

    tables["Items"]["Lead time (days)"] = 300
    after, chosen = result(book, POINTS), before["Item"].isin(CODES[1:3])
    same_cells(after[chosen], planner.plan(tables)[POINTS][chosen])
    same_cells(after[~chosen], before[~chosen])
    assert after["Reorder point"].sum() > before["Reorder point"].sum()


def test_a_sheet_of_the_users_with_a_results_name_is_left_alone(new_book):
    book = new_book()
    book.sheets.add("Summary")["A1"].value = "my summary"
    press(book, buttons.plan)
    assert book.sheets["Summary"].used_range.value == "my summary"
    assert find_result_table(book, "Summary").sheet.name == "Summary (planner)"


def test_a_failure_is_one_sentence_and_leaves_all_as_it_was(new_book):
    book = new_book()
    press(book, buttons.plan)
    cell_of(book, "Items", "Lead time (days)", "1-2").value = 300
    book.app.calculation = "manual"
    before, calls = everything(book), book.impl.calls
    for passed in (0, 4, 8, 12):
        calls.fail_once("Range.raw_value=", after=passed)
        assert not buttons.plan()
        assert everything(book) == before
    app = book.app.impl
    assert (app.calculation, app.screen_updating, app.enable_events) == ("manual", True, True)
    assert app.status_bar is False
    assert status(book).startswith("Failed: ")
    assert len(app.alerts) == 4
    assert not re.search(r"\. |\n|Traceback", app.alerts[0])


def test_a_protected_result_sheet_is_named(new_book):
    book = new_book()
    press(book, buttons.check)
    book.sheets["Problems"].impl.uno.protect("")
    assert not buttons.check()
    assert book.app.impl.alerts[0].startswith("The sheet Problems is protected")


def test_progress_shows_and_a_setting_names_the_demand_file(new_book, tmp_path):
    tables = small_company()
    expected = planner.plan(tables)[POINTS]
    tables.pop("Demand").to_csv(tmp_path / "long history.csv", index=False)
    tables["Settings"] = pd.DataFrame({"Setting": ["Demand file"], "Value": ["long history.csv"]})
    book = new_book(tables)
    press(book, buttons.plan)
    same_cells(result(book, POINTS), expected)
    assert any(re.match(r"Plan: planning, \d of 6", str(text)) for text in book.app.impl.statuses)
    assert book.app.calculation == "automatic"
