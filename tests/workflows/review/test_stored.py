"""Accept all, Apply and Export go on from the stored review while the input is unchanged."""

import copy

import pandas as pd
import pytest

from planner.workflows.review import run, stored
from tests.workflows.review.company import order, put, setting, small
from tests.workflows.review.memory import MemoryBook

DC, NORTH = ("PUMP", "DC"), ("PUMP", "North")


@pytest.fixture
def plans(monkeypatch):
    """Gets an entry for each time that the items are planned."""
    made, make = [], run.make_proposal
    monkeypatch.setattr(run, "make_proposal", lambda *given: made.append(1) or make(*given))
    return made


@pytest.fixture
def book(tmp_path):
    return MemoryBook(small(), tmp_path).press("review")


def test_a_month_plans_once_and_ends_as_if_each_step_had_planned(book, plans, monkeypatch):
    book.type({NORTH: 6, ("SEAL", "South"): "keep"})
    slow = copy.deepcopy(book)
    for step in ("accept_all", "apply", "export"):
        book.press(step)
        assert not plans
        with monkeypatch.context() as patch:
            patch.setattr(stored, "input_fingerprint", lambda _: "another input")
            slow.press(step)
        assert plans.pop()
        assert book.cells() == slow.cells()
        pd.testing.assert_frame_equal(book["History"], slow["History"])
        for column in ("Today", "Plan"):
            found = book["OverviewComparison"][column].tolist()
            assert found == pytest.approx(
                slow["OverviewComparison"][column][: len(found)], abs=1e-5
            )
        for name in ("Current", "Decision", "Status", "Service now", "Service chosen"):
            wanted, found = slow.column(name), book.column(name)
            assert {key: found[key] for key in wanted} == pytest.approx(wanted, nan_ok=True)
    assert book.exported()[NORTH][0] == 6


@pytest.mark.parametrize(
    "change",
    [
        lambda tables: order(tables, "PUMP", "North"),
        lambda tables: put(tables, *DC, "Price", 501.0),
        lambda tables: put(tables, *NORTH, "On hand", 1.0),
        lambda tables: setting(tables, "Export rows", "all"),
    ],
)
def test_any_change_of_the_input_is_planned_for(book, plans, change):
    change(book.tables)
    book.press("accept_all", "export")
    assert len(plans) == 1


def test_rows_keep_their_order_and_figures_say_when_they_are_out_of_date(book):
    book.results["Review"] = book["Review"][::-1].reset_index(drop=True)
    order_given, notes = list(book.column("Decision")), book.problems("note")
    book.press("accept_all", "export")
    assert list(book.column("Decision")) == order_given
    assert stored.OUT_OF_DATE not in book.problems("warning")
    assert set(notes) <= set(book.problems("note"))

    book.type({DC: "keep"})
    assert stored.OUT_OF_DATE in book.press("export").finished.message
    assert stored.OUT_OF_DATE not in book.press("review", "export").problems("warning")
