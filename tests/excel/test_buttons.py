"""The buttons, pressed through xlwings in a live spreadsheet."""

import re

import pandas as pd
import pytest

import planner
from planner.excel import buttons, process, review_buttons
from planner.excel.building.workbook import build_workbook
from planner.excel.live import dialogs
from planner.excel.live.ledger import find_result_table
from planner.sheets.layout import arranged, page_breaks
from planner.sheets.sheet import Chart, Column, Sheet, Table
from tests.excel.company import CODES, settings, small_company
from tests.excel.fixtures import LIVE, status
from tests.excel.looking import cell_of, everything, press, result, same_cells, write
from tests.excel.office.printing import A4, LETTER, printed_pages

pytestmark = LIVE
POINTS = "Reorder points"


def lasting(rows):
    """A table without the times, which differ from one run to the next."""
    rows = rows.drop(columns="Seconds", errors="ignore")
    return rows[rows.iloc[:, 0] != "Time of the run"]


@pytest.mark.parametrize(
    ("button", "command"),
    [
        (buttons.plan, planner.plan),
        (buttons.simulate, planner.simulate),
        (buttons.simulate_current, lambda path: planner.simulate(path, current=True)),
        (buttons.compare, planner.compare),
        (buttons.backtest, planner.backtest),
        (buttons.budget, planner.budget),
        (buttons.explain, lambda path: planner.explain(path, "1-2")),
    ],
    ids=["plan", "simulate", "current", "compare", "backtest", "budget", "explain"],
)
def test_a_button_writes_what_the_command_gives(new_book, tmp_path, button, command):
    book = new_book()
    book.names["PlannerItems"].refers_to_range.value = "1-2"
    press(book, button)
    report = command(tmp_path / "plan.xlsm")
    for sheet in map(arranged, report.sheets):
        for table in sheet.tables:
            wanted = lasting(report[table.name])
            same_cells(lasting(result(book, sheet.name, table.name))[wanted.columns], wanted)
        assert len(book.sheets[sheet.name].charts) == len(sheet.charts)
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


def test_plan_selected_leaves_the_other_rows_as_they_are(new_book, unstyled):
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


@pytest.mark.parametrize("goal", ["overall", "each depot", "budget"])
def test_plan_selected_gives_the_numbers_of_a_full_run(new_book, unstyled, goal):
    tables = small_company()
    tables["Settings"] = settings({"Goal": goal, "Stock budget": 4000})
    book = new_book(tables)
    book.names["PlannerItems"].refers_to_range.value = "1-2; P-1001"
    press(book, buttons.plan_selected)
    rows = planner.plan(tables)[POINTS]
    same_cells(result(book, POINTS), rows[rows["Item"].isin(["1-2", "P-1001"])])


def test_overview_prints_on_one_page_and_moves_one_page_wide(new_book, tmp_path):
    tables = small_company()
    tables["Items"]["On hand"], tables["Stocking"]["On hand"] = 9, 0
    book = new_book(tables)
    press(book, review_buttons.review)
    for paper in (A4, LETTER):
        (page,) = printed_pages(book, "Overview", tmp_path / "overview.pdf", paper)
        assert book.sheets["Overview"]["A1"].value in page
        assert "Mean value on the shelf" in page
    (page,) = printed_pages(book, "Moves", tmp_path / "moves.pdf")
    assert all(word in page for word in ("Item", "From", "Quantity", "Value"))


def test_a_live_sheet_has_the_footer_and_page_breaks_of_the_file(empty_book):
    rows = pd.DataFrame({"Item": ["a", "b"], "Value": [1.0, 2.0]})
    table = Table("Values", (Column("Item"), Column("Value", "money")), rows)
    sheet = Sheet("Charts", (table,), (Chart("Value", "bar", "Values", "Item", ("Value",)),) * 3)
    write(empty_book, sheet)
    breaks = empty_book.sheets["Charts"].impl.uno.getRowPageBreaks()
    assert [one.Position for one in breaks if one.ManualBreak] == page_breaks(arranged(sheet)) != []


def test_the_calls_into_the_spreadsheet_do_not_grow_with_the_rows(new_book):
    counts = []
    for items in (6, 60):
        tables = small_company([f"P-{number}" for number in range(items)])
        tables["Settings"] = pd.DataFrame({"Setting": ["Order sizes"], "Value": ["observed"]})
        book = new_book(tables, f"{items}.xlsm")
        press(book, buttons.plan)
        counts.append(sum(name != "App.status_bar=" for name in book.impl.calls.names))
        assert len(result(book, POINTS)) == 4 * items
    assert counts[1] <= counts[0] + 100  # the cells grow by 4,000; a few figures may be added


def test_a_sheet_of_the_users_with_a_results_name_is_left_alone(new_book, unstyled):
    book = new_book()
    book.sheets.add("Summary")["A1"].value = "my summary"
    press(book, buttons.plan)
    assert book.sheets["Summary"].used_range.value == "my summary"
    assert find_result_table(book, "Summary").sheet.name == "Summary (planner)"


def test_a_failure_is_one_sentence_and_leaves_all_as_it_was(new_book, unstyled):
    book = new_book()
    press(book, buttons.plan)
    cell_of(book, "Items", "Lead time (days)", "1-2").value = 300
    book.app.calculation = "manual"
    before, calls = everything(book), book.impl.calls
    for passed in (0, 5, 10):
        calls.fail_once("Range.raw_value=", after=passed)
        assert not buttons.plan()
        assert everything(book) == before
    app = book.app.impl
    assert (app.calculation, app.screen_updating, app.enable_events) == ("manual", True, True)
    assert app.status_bar is False
    assert status(book).startswith("Failed: ")
    assert len(app.alerts) == 3
    assert app.alerts[0].startswith("Excel refused a step")
    assert not re.search(r"\. |\n|Traceback", app.alerts[0])


def test_a_bug_of_ours_is_not_blamed_on_excel_or_the_data(new_book, unstyled, monkeypatch):
    book = new_book()
    monkeypatch.setattr("planner.excel.live.finishing.draw_charts", lambda *_: {}["oops"])
    book.impl.calls.fail_once("Sheet.page_setup")
    assert buttons.check()
    assert "Excel refused to finish the print set-up of Problems. A bug in planner" in status(book)
    monkeypatch.setattr("planner.workflows.check.check", lambda data: {}["oops"])
    assert not buttons.check()
    assert "This is a bug in planner" in status(book)
    assert "Traceback" in process.log_file().read_text("utf-8")


def test_an_unattended_workbook_shows_no_dialog(open_book, tmp_path):
    build_workbook(tmp_path / "alone.xlsm", unattended=True)
    book = open_book(tmp_path / "alone.xlsm")
    assert not review_buttons.apply(book)
    assert "press Review" in status(book)
    assert dialogs.ask(book, "Apply?")
    assert book.app.impl.alerts == []


def test_a_protected_result_sheet_is_named(new_book, unstyled):
    book = new_book()
    press(book, buttons.check)
    book.sheets["Problems"].impl.uno.protect("")
    assert not buttons.check()
    assert book.app.impl.alerts[0].startswith("The sheet Problems is protected")


def test_progress_shows_and_a_setting_names_the_demand_file(new_book, unstyled, tmp_path):
    tables = small_company()
    expected = planner.plan(tables)[POINTS]
    tables.pop("Demand").to_csv(tmp_path / "long history.csv", index=False)
    tables["Settings"] = pd.DataFrame({"Setting": ["Demand file"], "Value": ["long history.csv"]})
    book = new_book(tables)
    press(book, buttons.plan)
    same_cells(result(book, POINTS), expected)
    assert any(re.match(r"Plan: planning, \d of 6", str(text)) for text in book.app.impl.statuses)
    assert book.app.calculation == "automatic"
