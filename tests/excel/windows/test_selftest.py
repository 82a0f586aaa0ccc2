"""planner doctor --selftest on the Windows stand-in: what it finds, and how it ends."""

import threading

import pytest

from planner.cli import main
from planner.excel import frame
from planner.excel.button_list import BUTTONS
from planner.excel.live import area, journal, native
from planner.excel.selftest import button_steps, programs, run, steps
from planner.excel.selftest.programs import WindowsExcel
from planner.excel.selftest.steps import Step
from planner.workflows.review import state_sheet
from tests.excel.windows.selftesting import failed, part_of_the_example, run_once, run_selftest

pytestmark = pytest.mark.usefixtures("computer")


def test_it_passes_and_leaves_only_its_report(computer, tmp_path, monkeypatch, capsys):
    users = computer.start_excel()
    users.model.add_workbook()
    hidden = computer.start_excel()
    compared, compare = set(), button_steps.compare_sheets
    monkeypatch.setattr(
        button_steps,
        "compare_sheets",
        lambda book, sheets: (compare(book, sheets), compared.update(sheets)),
    )
    monkeypatch.setattr(programs, "find_excel", WindowsExcel)
    monkeypatch.setattr("planner.example.example_tables", part_of_the_example)
    monkeypatch.setitem(run.selftest.__kwdefaults__, "run_command", run_once)
    monkeypatch.chdir(tmp_path)
    with computer.python_process():
        code = main(["doctor", "--selftest"])

    report = (tmp_path / "planner-selftest.txt").read_text("utf-8")
    assert code == 0, report
    printed = capsys.readouterr().out
    for words in (*(f"ok    Press {button.caption} (" for button in BUTTONS), "steps passed."):
        assert words in report
        assert words in printed
    assert compared >= {"Reorder points", "Budget curve", "Moves", "Overview", "Excess stock"}
    assert "Projection" in compared
    assert computer.dialogs == []
    assert computer.running() == [users.pid, hidden.pid]
    assert len(users.model.workbooks()) == 1
    assert [file.name for file in tmp_path.iterdir() if file.suffix != ".lock"] == [
        "planner-selftest.txt"
    ]


def nothing(*_):
    pass


def plain_value(cells):
    return cells.range.options(ndim=2).value


def list_by_xlwings(cells, choices):
    cells.data_validation.set_list(choices)


def selection_by_xlwings(book):
    return [one.address for one in book.app.selection.get_special_cells("visible")]


def help_as_note(cell, title, text):
    cell.add_note(text or title)


def in_general_format(self, cells, rows, formats=None, write=journal.Journal.write):
    write(self, cells, rows, formats)
    if cells.sheet.name == "Reorder points" and cells.row > 1:
        cells.range.number_format = "General"
        cells.put([[None if cell != cell else cell for cell in row] for row in rows])


TAKEN_OUT = {
    "3 dates out of range": (
        [(area, "_values_on_windows", plain_value)],
        ["20240131"],
        "Overflow",
    ),
    "4 the Decision list": (
        [(native, "set_choices", list_by_xlwings)],
        ["Press Review", "of your own"],
        "acceptRkeep",
    ),
    "5 other Excels": (
        [(frame, "spare_other_excels", nothing)],
        ["Check data", "left running"],
        "ended an Excel",
    ),
    "8 Select All": (
        [(native, "selected_addresses", selection_by_xlwings)],
        ["Press Plan", "Plan selected"],
        "Overflow",
    ),
    "9 help": (
        [(native, "set_prompt", help_as_note)],
        ["Press Review", "on a header"],
        "no help",
    ),
    "filters": (
        [(native, "show_all_rows", nothing)],
        ["Press Plan", "Filtered tables"],
        "",
    ),
    "codes as text": ([(journal.Journal, "write", in_general_format)], ["Press Plan"], "123.0"),
}


@pytest.mark.parametrize(("changes", "taken", "words"), TAKEN_OUT.values(), ids=TAKEN_OUT)
def test_it_fails_when_a_remedy_is_taken_out(changes, taken, words, tmp_path, monkeypatch):
    for owner, name, careless in changes:
        monkeypatch.setattr(owner, name, careless)
    ((step, fault),) = failed(run_selftest(WindowsExcel(), tmp_path, *taken)).items()
    assert step.endswith(taken[-1])
    assert words in fault
    assert fault.splitlines()[-1] in (tmp_path / "report.txt").read_text("utf-8")


def test_it_fails_when_the_review_state_has_long_cells_again(tmp_path, monkeypatch):
    monkeypatch.setattr(state_sheet, "CELL_LENGTH", 30_000)
    monkeypatch.setattr(area, "_formulas", area._plain_formulas)
    larger = part_of_the_example(items=12, depots=8)
    faults = run_selftest(
        WindowsExcel(), tmp_path, "Press Review", "Press Accept all", tables=larger
    )
    assert "Formula property" in faults["Press Accept all"]  # the first to write over the state


def test_a_python_that_crashes_is_reported_and_the_next_step_runs(computer, tmp_path, monkeypatch):
    monkeypatch.setattr("planner.excel.buttons.check", lambda: 1 / 0)
    faults = failed(run_selftest(WindowsExcel(), tmp_path, "Check data", "Press Plan"))
    assert list(faults) == ["Press Check data"]
    assert "ZeroDivisionError" in faults["Press Check data"]
    assert computer.dialogs == []


def test_a_chart_that_fails_is_a_fault_and_the_cells_are_still_compared(tmp_path, monkeypatch):
    monkeypatch.setattr(native, "add_series", lambda chart, *_: chart.api[1].NoSuchMember)
    fault = run_selftest(WindowsExcel(), tmp_path, "Press Plan")["Press Plan"]
    assert fault.startswith("Overview has 0 of its")
    assert "Chart has no member NoSuchMember" in fault


def test_a_macro_that_finds_no_python_shows_no_dialog(computer, tmp_path):
    computer.files.clear()
    faults = run_selftest(WindowsExcel(), tmp_path, "Check data")
    assert "a Python that is not on this computer" in faults["Press Check data"]
    assert computer.dialogs == []


def test_a_formula_that_keeps_its_stored_result_is_found(tmp_path, monkeypatch):
    def never_calculate(excel, book):
        book.calculator._computed = lambda _, sheet, *at: book.sheet_named(sheet).cell(*at).value

    monkeypatch.setattr("tests.excel.windows.computer.calculate_with_macros", never_calculate)
    faults = failed(run_selftest(WindowsExcel(), tmp_path, "Every cell formula", "bad argument"))
    assert [fault.split()[0] for fault in faults.values()] == ["PLAN_SERVICE", "PLAN_REORDER_POINT"]


def own_steps(folder, *actions, vital=False):
    """Start Excel, and then take steps of the test's own."""
    excel = WindowsExcel()
    start = steps.all_steps(excel)[1]
    taken = [start, *(Step(f"Step {n}", one, vital) for n, one in enumerate(actions, 1))]
    return run.selftest(excel, part_of_the_example(), folder / "report.txt", steps=taken)


def test_a_step_that_hangs_ends_the_test_and_its_own_excel_only(computer, tmp_path, monkeypatch):
    other, released = computer.start_excel(), threading.Event()

    def shorten(trial):
        monkeypatch.setattr(run, "STEP_SECONDS", 0.1)

    own_steps(tmp_path, shorten, lambda trial: released.wait(60), pytest.fail)
    released.set()
    assert computer.running() == [other.pid]
    report = (tmp_path / "report.txt").read_text("utf-8")
    assert "FAULT Step 2" in report
    assert report.endswith("1 of 4 steps failed, and 1 did not run.\n")


def test_after_ctrl_c_excel_is_ended_and_the_report_says_so(computer, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(run.Outcome, "line", interrupt)
    with pytest.raises(KeyboardInterrupt):
        own_steps(tmp_path)
    assert len(computer.excels) == 2
    assert computer.running() == []
    assert "did not come to its end" in (tmp_path / "report.txt").read_text("utf-8")


def test_nothing_follows_a_vital_step_that_failed(computer, tmp_path):
    outcomes = own_steps(tmp_path, lambda trial: 1 / 0, pytest.fail, vital=True)
    assert [bool(outcome.fault) for outcome in outcomes] == [False, True]
    assert computer.running() == []


def test_an_excel_in_which_someone_opened_a_workbook_stays_open(computer, tmp_path, capsys):
    own_steps(tmp_path, lambda trial: trial.excel.app.books.add() and None)
    (pid,) = computer.running()
    assert len(computer.excels[pid].model.workbooks()) == 1
    assert computer.excels[pid].model.application.display_alerts
    assert "left running" in capsys.readouterr().out
