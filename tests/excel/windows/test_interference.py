"""Buttons while someone works in Excel: sorting, typing, clicking, stopping and killing."""

import signal

import pytest
import xlwings as xw

from planner.cli import main
from planner.excel import buttons, frame, process, review_buttons, stopping
from planner.excel.building.workbook import build_workbook
from planner.excel.live import finishing, folder, journal, native, writer
from planner.excel.live.input_cells import InputSheetCells
from planner.workflows.review.saved import SHEET_NAMES
from tests.excel.fixtures import status
from tests.excel.looking import cell_of, everything, press, result
from tests.excel.windows.com import EXCEPTION, com_error
from tests.workflows.review.company import CURRENT, planned, small
from tests.workflows.review.live import table

TABLES = small()
TABLES["Items"]["Lead time (days)"] = [10, 60, 200]  # so that each item has its own reorder point


@pytest.fixture
def book(computer, tmp_path, monkeypatch):
    """Only the sheets that a step reads again are written, and Problems."""
    write = frame.ButtonRun.write

    def write_some(run, sheets):
        write(run, [sheet for sheet in sheets if sheet.name in (*SHEET_NAMES, "Problems")])

    monkeypatch.setattr(frame.ButtonRun, "write", write_some)
    build_workbook(tmp_path / "plan.xlsm", TABLES)
    book = xw.App(add_book=False).books.open(tmp_path / "plan.xlsm")
    book.set_mock_caller()
    yield book
    del xw.Book._mock_caller


def once_at(monkeypatch, owner, name, act, when=lambda *_: True):
    """Do `act` just before the first call of a function whose arguments pass `when`."""
    function, waiting = getattr(owner, name), [act]

    def call(*arguments, **named):
        if waiting and when(*arguments):
            waiting.pop()()
        return function(*arguments, **named)

    monkeypatch.setattr(owner, name, call)


def sort_items(book):
    cells = book.sheets["Items"].used_range
    header, *rows = cells.value
    cells.value = [header, *([f"'{row[0]}", *row[1:]] for row in [*rows[1:], rows[0]])]


def at_the_dc(book):
    return table(book, "Items").set_index("Item")[CURRENT].to_dict()


def test_items_sorted_at_any_point_of_apply_keep_their_own_values(book, monkeypatch):
    press(book, review_buttons.review, review_buttons.accept_all)
    before = at_the_dc(book)
    plan = {item: point for (item, place), point in planned(TABLES).items() if place == "DC"}
    assert len(set(plan.values())) == 3

    once_at(monkeypatch, InputSheetCells, "write", lambda: sort_items(book))
    assert not review_buttons.apply()
    assert "Items was changed while" in status(book)
    assert at_the_dc(book) == before

    def sort_and_type():
        sort_items(book)
        cell_of(book, "Review", "Comment", "PUMP", "DC").value = "mine"

    # Items is written by now, and to take that back by address would hit other items.
    once_at(monkeypatch, writer, "_write", sort_and_type, lambda _, one, *__: one.name == "Review")
    assert not review_buttons.apply()
    assert at_the_dc(book) == plan
    press(book, review_buttons.apply)
    assert "mine" in result(book, "Review history")["Comment"].tolist()
    press(book, review_buttons.undo_apply)
    assert at_the_dc(book) == before

    def is_items(_, area, *__):
        return area.sheet.name == "Items"

    once_at(monkeypatch, journal.Journal, "write", lambda: sort_items(book), is_items)
    assert not review_buttons.apply()
    assert "may stand with the wrong items" in status(book)


def test_a_decision_typed_during_a_run_stays_and_is_not_left_out(book, monkeypatch, tmp_path):
    press(book, review_buttons.review)
    decision = cell_of(book, "Review", "Decision", "PUMP", "North")
    for button, value in ((review_buttons.review, 6), (review_buttons.export, 7)):
        once_at(monkeypatch, frame.ButtonRun, "load", lambda v=value: setattr(decision, "value", v))
        assert not button()
        assert "Review was changed while" in status(book)
        assert decision.value == value
    assert not (tmp_path / "plan.export.csv").exists()
    press(book, review_buttons.export)
    assert "PUMP,North,7," in (tmp_path / "plan.export.csv").read_text()


def test_excel_is_locked_during_a_run_and_a_busy_answer_is_waited_out(computer, book, monkeypatch):
    excel, refusals, locked = computer.excels[book.app.pid], [], []

    def refuse_now_and_then():
        refusals.append(len(refusals) % 100 == 50)
        if refusals[-1]:
            raise com_error(EXCEPTION, "", 0xC472)

    monkeypatch.setattr(process.time, "sleep", lambda _: None)
    once_at(monkeypatch, frame.ButtonRun, "load", lambda: locked.append(not book.app.interactive))
    with monkeypatch.context() as patch:
        patch.setattr(excel, "before_call", refuse_now_and_then)
        press(book, buttons.check)
    assert sum(refusals) > 3
    assert locked == [True]
    assert book.app.interactive


@pytest.mark.parametrize("how", ["Ctrl-C", "a second press"])
def test_a_stopped_run_leaves_the_workbook_as_it_was(book, monkeypatch, how):
    def stop():
        if how == "Ctrl-C":
            signal.raise_signal(signal.SIGINT)
        else:
            assert not buttons.check()  # the stand-in answers each question with yes

    before = everything(book)
    once_at(monkeypatch, writer, "_write", stop)
    assert not review_buttons.review()
    assert status(book).endswith(str(stopping.Stopped()))
    assert everything(book) == before
    assert (book.app.interactive, book.app.calculation) == (True, "automatic")


def test_a_killed_first_review_leaves_no_stray_sheet_and_is_finished_later(book, monkeypatch):
    def kill():
        raise SystemExit

    once_at(monkeypatch, writer, "create_table", kill, lambda _, __, t, *___: t.name == "Problems")
    with pytest.raises(SystemExit):
        review_buttons.review()
    press(book, review_buttons.review)
    assert [name for name in book.sheet_names if "planner" in name] == ["planner.results"]
    assert cell_of(book, "Review", "Decision", "PUMP").data_validation.source == "accept,keep"


def test_a_finishing_step_that_failed_is_tried_again_and_only_that(book, monkeypatch):
    def refuse():
        raise com_error(EXCEPTION, "There is no printer.", 1004)

    book.sheets["Start"].page_setup.api.RightFooter = "Seite &S"
    once_at(monkeypatch, native, "set_up_page", refuse)
    assert buttons.check()
    assert "refused to finish the print set-up of Problems" in status(book)
    monkeypatch.setattr(finishing, "_style_cells", lambda *_: pytest.fail("styled again"))
    press(book, buttons.check)
    setup = book.sheets["Problems"].page_setup.api
    assert (setup.FitToPagesWide, setup.RightFooter) == (1, "Seite &S")
    setup.FitToPagesWide = 2
    press(book, buttons.check)
    assert setup.FitToPagesWide == 2


def test_press_does_what_the_button_does_and_the_filter_stays(computer, book, tmp_path, capsys):
    assert main(["press", "apply", "plan.xlsm"]) == 2
    assert "press Review" in capsys.readouterr().err
    assert main(["press", "Review", "PLAN.xlsm"]) == 0
    review = book.sheets["Review"].tables[0]
    review.autofilter.apply_values(1, ["SEAL"])
    assert main(["press", "accept-all", str(tmp_path / "plan.xlsm")]) == 0
    assert "9 rows accepted" in capsys.readouterr().out
    rows = table(book, "Review")
    assert set(rows["Decision"]) == {"accept"}
    hidden = [book.sheets["Review"].range((row, 1)).api.EntireRow.Hidden for row in rows.index]
    assert hidden == (rows["Item"] != "SEAL").tolist()

    for button, name, words in (
        ("revue", "plan.xlsm", "accept-all"),
        ("review", "other.xlsm", "not open in Excel"),
        ("review", str(tmp_path / "elsewhere" / "plan.xlsm"), "not open in Excel"),
    ):
        assert main(["press", button, name]) == 2
        assert words in capsys.readouterr().err
    assert computer.dialogs == []


def test_only_export_looks_for_the_folder_of_a_workbook_on_the_web(book, tmp_path, monkeypatch):
    address, asked = "https://firm.example/teams/Parts/Shared%20Documents/Stock/plan.xlsm", []
    synced = tmp_path / "Parts - Stock"
    synced.mkdir()
    (synced / "plan.xlsm").touch()
    libraries = {"https://firm.example/teams/Parts/Shared Documents/": str(synced)}
    monkeypatch.setitem(
        book.api._oleobj_.excel.corrections, ("Workbook", "FullName"), lambda *_: address
    )
    monkeypatch.setattr(folder, "get_url_to_mount", lambda: asked.append(1) or libraries)
    press(book, review_buttons.review)
    assert not asked
    press(book, review_buttons.export)
    assert (synced / "plan.export.csv").exists()
    libraries.clear()
    monkeypatch.setattr(folder.Path, "home", lambda: tmp_path)
    (tmp_path / "Documents").mkdir()
    press(book, review_buttons.export)
    assert str(tmp_path / "Documents" / "plan.export.csv") in status(book)
