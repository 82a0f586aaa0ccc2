"""What the buttons do with an input that is not yet in the template's form."""

import pandas as pd

from planner.excel import buttons, review_buttons
from planner.excel.live import dialogs
from tests.excel.company import CODES, DEPOTS, small_company
from tests.excel.fixtures import LIVE, status
from tests.excel.looking import press, result
from tests.workflows.review.live import table

pytestmark = LIVE


def test_check_data_offers_to_list_the_codes_in_demand(new_book, unstyled, monkeypatch):
    book = new_book({"Demand": small_company()["Demand"]})
    monkeypatch.setattr(dialogs, "ask", lambda *_: False)
    assert not buttons.check() and table(book, "Items").empty
    assert "Quantity" in result(book, "Columns")["Read as"].tolist()
    monkeypatch.setattr(dialogs, "ask", lambda *_: True)
    press(book, buttons.check)
    assert "6 codes on Items and 3 codes on Depots" in status(book)
    assert table(book, "Items")["Item"].tolist() == sorted(CODES)
    assert table(book, "Depots")["Depot"].tolist() == sorted(DEPOTS)


def test_apply_writes_to_each_plants_row_of_a_master(new_book, unstyled):
    tables = small_company(["P-1"], ["North", "South"])
    book = new_book({name: tables[name] for name in ("Depots", "Demand")})
    rows = [["P-1", 50, 30, plant, 40] for plant in ("North", "DC", "South")]
    book.sheets["Items"].delete()
    header = ["Item", "Price", "Lead time (days)", "Plant", "Current reorder point"]
    book.sheets.add("Items")["A1"].value = [header, *rows]
    press(book, review_buttons.review, review_buttons.accept_all, review_buttons.apply)
    proposed = result(book, "Reorder points").set_index("Location")["Reorder point"]
    applied = table(book, "Items").set_index("Plant")["Current reorder point"]
    assert proposed.nunique() > 1 and pd.Series.equals(applied, proposed[applied.index])
