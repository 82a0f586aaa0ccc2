"""The Mac branches, against an engine that behaves as Excel for Mac is reported to.

Each test first shows that the fault is there. The numbers are xlwings' bug reports.
"""

import pytest

import planner
from planner.excel import buttons, review_buttons
from planner.excel.live import dialogs
from planner.excel.live.area import Area
from planner.excel.live.selection import chosen_items
from planner.inputs.raw import CellError
from planner.inputs.read import load
from planner.problems import PlannerError
from tests.excel.company import CODES, small_company
from tests.excel.fixtures import LIVE, as_on_a_mac
from tests.excel.looking import cell_of, press, result, same_cells
from tests.excel.office import cells
from tests.excel.office.calls import ExcelError

pytestmark = LIVE
POINTS = "Reorder points"


@pytest.fixture
def book(new_book, monkeypatch):
    return as_on_a_mac(new_book(), monkeypatch)


def test_a_review_is_written_whole_with_its_charts_lists_and_print_set_up(book):
    press(book, review_buttons.review)
    same_cells(result(book, POINTS), planner.plan(small_company())[POINTS])
    assert book.sheets["Summary"].charts[0].impl.plotted()
    decision = cell_of(book, "Review", "Decision", result(book, "Review")["Item"][0])
    assert decision.data_validation.impl.choices[:2] == ["accept", "keep"]


def test_new_sheets_do_not_take_the_place_of_the_hidden_ones(book, unstyled):
    last = list(book.sheets)[-1]
    name = last.name
    book.sheets.add("Mine", after=book.sheets["Start"])
    assert last.name != name

    press(book, review_buttons.review)
    hidden = {sheet.name for sheet in book.sheets if not sheet.visible}
    for sheet in ("Problems", "Overview"):  # so that the next press inserts sheets before the state
        book.sheets[sheet].delete()
    press(book, review_buttons.accept_all)
    assert {sheet.name for sheet in book.sheets if not sheet.visible} == hidden
    assert hidden >= {"Review state", "planner.results", "xlwings.conf"}


def test_an_error_cell_is_named_and_does_not_shift_its_row_1924(book, unstyled):
    price = cell_of(book, "Items", "Price", "1-2")
    price.formula = "=NA()"
    assert len(book.sheets["Items"]["A3:D3"].raw_value) == 3
    press(book, buttons.check)
    (problem,) = result(book, "Problems").query("Item == '1-2'").itertuples()
    assert (problem.Cell, "#N/A" in problem.Message) == (price.address.replace("$", ""), True)


def test_errors_in_another_language_are_told_from_texts(book):
    book.impl.error_texts = {2042: "#NV"}
    sheet = book.sheets.add("Mine")
    sheet["A1:B4"].value = [["=NA()", 1], ["'#12", "=1/0"], ["=NA()", None], [5, "a"]]
    assert Area(sheet, 1, 1, 4, 2).values() == [
        [CellError("#NV"), 1],
        ["#12", CellError("#DIV/0!")],
        [CellError("#NV"), None],
        [5, "a"],
    ]


def test_a_block_that_comes_back_short_is_refused(book, monkeypatch):
    monkeypatch.setattr(cells, "ERROR_TEXTS", {2042: "an error that does not show"})
    cell_of(book, "Items", "Price", "1-2").formula = "=NA()"
    with pytest.raises(PlannerError, match="left out some cells of Items!A1:D7"):
        Area(book.sheets["Items"], 1, 1, 7, 4).values()


def test_a_dialog_waits_for_as_long_as_the_user_thinks(book):
    app = book.app.impl
    app.seconds_to_answer = 600
    with pytest.raises(ExcelError, match="timed out"):
        book.app.alert("Apply?")
    assert dialogs.ask(book, "Apply?")
    app.answer = "no"
    assert not dialogs.ask(book, "Really?")
    dialogs.tell(book, "Stopped.", failed=True)
    assert app.alerts == ["Apply?", "Really?", "Stopped."]


def test_each_of_several_selected_cells_counts(book):
    items = book.sheets["Items"]
    items.impl.activate()
    items["B2,B4,B7"].select()
    assert len(book.app.selection.get_special_cells("visible")) == 1
    assert chosen_items(book, load(small_company(), {}, None)) == [CODES[0], CODES[2], CODES[5]]


def test_no_selected_row_is_lost_where_an_address_is_cut_short(new_book, monkeypatch):
    codes = [f"P-{number}" for number in range(80)]
    tables = small_company(codes, ["North"])
    book, data = as_on_a_mac(new_book(tables), monkeypatch), load(tables, {}, None)
    items = book.sheets["Items"]
    items.impl.activate()
    items[",".join(f"B{row}" for row in range(2, 140, 2))].select()
    with pytest.raises(PlannerError, match="Too many separate cells"):
        chosen_items(book, data)
    for row in range(3, 82, 2):
        items[f"{row}:{row}"].rows.hidden = True
    assert len(items["A2:B81"].get_special_cells("visible")) < 40
    items["A2:A81"].select()
    assert chosen_items(book, data) == codes[::2]
