"""Apply, Undo apply and Export in the open workbook: the cells. `test_apply.py` has the logic."""

import pandas as pd
import pytest

import planner
from planner.excel import buttons as other_buttons
from planner.excel import frame
from planner.excel import review_buttons as buttons
from planner.excel.live.input_cells import InputSheetCells
from planner.workflows.review.saved import SHEET_NAMES
from tests.excel.fixtures import LIVE, status
from tests.excel.looking import press
from tests.workflows.review.company import CURRENT, history, keyed, planned, read_export, small
from tests.workflows.review.live import append, cell, hide_all_but, problems, sort, table, type_in

pytestmark = [LIVE, pytest.mark.usefixtures("unstyled")]
DC, NORTH, SOUTH = ("PUMP", "DC"), ("PUMP", "North"), ("PUMP", "South")


@pytest.fixture(autouse=True)
def without_figures(monkeypatch):
    """Leave out the sheets that no step reads again. They take two thirds of a press."""
    write = frame.ButtonRun.write

    def write_some(run, sheets):
        needed = (*SHEET_NAMES, "Problems")
        write(run, [sheet for sheet in sheets if run.name == "Plan" or sheet.name in needed])

    monkeypatch.setattr(frame.ButtonRun, "write", write_some)


@pytest.fixture
def book(new_book):
    return reviewed(new_book(small()))


def reviewed(book):
    book.app.impl.answer = "yes"
    press(book, buttons.review)
    return book


def currents(book, column=CURRENT):
    items = table(book, "Items").assign(Location="DC")
    stocking = table(book, "Stocking").rename(columns={"Depot": "Location"})
    return keyed(pd.concat([items, stocking]), column)


def actions(book):
    return [row[:5] for row in history(table(book, "Review history"))]


def exported(book, folder):
    press(book, buttons.export)
    return {(a, b): int(point) for a, b, point, _ in read_export(folder / "plan.export.csv")[1:]}


def test_apply_and_undo_on_sorted_and_filtered_sheets(book, tmp_path):
    before, plan = currents(book), planned(small())
    type_in(book, {DC: "accept", NORTH: 6, SOUTH: "keep", ("007", "DC"): "acept"})
    type_in(book, {NORTH: "contract"}, "Comment")
    hide_all_but(book, "SEAL")
    press(book, buttons.apply)
    assert currents(book) == before | {DC: plan[DC], NORTH: 6}
    assert history(table(book, "Review history")) == [
        (*DC, "applied", -1, plan[DC], None),
        (*NORTH, "applied", -1, 6, "contract"),
        (*SOUTH, "kept", -1, -1, None),
    ]
    typo = cell(book, "Review", ("007", "DC"), "Decision").address.replace("$", "")
    assert problems(book, "error")[0].startswith(f"Review!{typo}: ")
    assert "PUMP misses a target" in problems(book, "warning")[0]
    assert exported(book, tmp_path) == exported(book, tmp_path) == {DC: plan[DC], NORTH: 6}

    sort(book, "Items", "Price")
    sort(book, "Stocking", "Depot")
    press(book, buttons.undo_apply)
    assert currents(book) == before
    assert actions(book)[3:] == [(*DC, "undone", plan[DC], -1), (*NORTH, "undone", 6, -1)]
    assert any("had been exported" in line for line in problems(book, "warning"))
    rows = table(book, "Review")
    assert [keyed(rows, "Decision")[key] for key in (DC, NORTH, SOUTH)] == ["accept", "6", "keep"]
    assert keyed(rows, "Comment")[NORTH] == "contract"
    assert not buttons.undo_apply()
    assert "no Apply to undo" in status(book)


def test_a_mix_that_misses_a_target_is_applied_only_after_a_yes(book):
    before = currents(book)
    type_in(book, {NORTH: "accept"})
    book.app.impl.answer = "no"
    press(book, buttons.apply)
    assert currents(book) == before
    assert keyed(table(book, "Review"), "Status")[NORTH] == "misses target"


def test_input_that_changed_after_the_review_is_noticed_by_apply_and_export(book, tmp_path):
    press(book, buttons.accept_all)
    cell(book, "Items", DC, "Lead time (days)").value = 90
    press(book, buttons.apply)
    assert currents(book)[DC] == -1
    assert currents(book)["SEAL", "DC"] == planned(small())["SEAL", "DC"]
    assert keyed(table(book, "Review"), "Decision")[DC] == "accept?"
    assert "It was not applied" in problems(book, "error")[0]
    assert DC not in exported(book, tmp_path)


def test_a_formula_is_never_written_over(book):
    formula = cell(book, "Stocking", ("SEAL", "North"), CURRENT)
    formula.formula = "=1-2"
    press(book, buttons.accept_all, buttons.apply)
    assert formula.formula == "=1-2"
    assert currents(book) == planned(small()) | {("SEAL", "North"): -1}
    (error,) = problems(book, "error")
    assert error.startswith(f"Stocking!{formula.address.replace('$', '')}: ")
    assert table(book, "Review")["Decision"].tolist() == ["accept"]


@pytest.mark.parametrize("missing", ["rows", "column", "sheet"])
def test_apply_adds_what_is_missing_and_undo_empties_it(new_book, missing):
    tables = small(("=1+1", "1-2", "007"))
    tables["Stocking"] = tables["Stocking"][:1].assign(**{CURRENT: None})
    tables["Items"][CURRENT] = None
    book = new_book(tables)
    if missing == "sheet":
        book.sheets["Stocking"].delete()
    if missing == "column":
        for name in ("Items", "Stocking"):
            for number, header in enumerate(table(book, name), 1):
                if header.startswith("Current"):
                    book.sheets[name].range((1, number)).value = f"Mine {number}"
    press(reviewed(book), buttons.accept_all, buttons.apply)
    assert currents(book) == planned(tables)
    if missing != "sheet":
        assert book.sheets["Stocking"].tables[0].range.shape == (
            7,
            table(book, "Stocking").shape[1],
        )
    press(book, buttons.review)
    assert table(book, "Review").empty
    press(book, buttons.undo_apply)
    assert set(currents(book).values()) == {None}
    assert len(table(book, "Stocking")) == (missing != "sheet")
    assert table(book, "Review")["Decision"].tolist() == ["accept"] * 9


def test_apply_and_undo_write_min_and_max_where_the_workbook_has_those(new_book):
    tables, limits = small(), ["Current min", "Current max"]
    tables["Stocking"] = tables["Stocking"][:3]
    for name in ("Items", "Stocking"):
        tables[name] = tables[name].drop(columns=CURRENT).assign(**dict.fromkeys(limits, 20))
    book, plan = new_book(tables), planned(tables)
    most = planned(tables, "Max stock")
    press(reviewed(book), buttons.accept_all, buttons.apply)
    assert currents(book, "Current min") == {key: point + 1 for key, point in plan.items()}
    assert currents(book, "Current max") == most
    assert set(currents(book).values()) == {None}
    press(book, buttons.undo_apply)
    assert [list(currents(book, column).values()) for column in limits] == [[20] * 6] * 2


def test_a_repeated_row_gets_the_value_too(book):
    append(book, "Stocking", small()["Stocking"][:1])
    press(book, buttons.accept_all, buttons.apply, buttons.review)
    assert not problems(book, "error")
    assert table(book, "Review").empty


def test_an_apply_that_is_killed_is_finished_by_the_next(book, monkeypatch, tmp_path):
    press(book, buttons.accept_all)
    write = InputSheetCells.write

    def stop_at_stocking(sheet, *arguments):
        if sheet.name == "Stocking":
            raise SystemExit  # nothing is rolled back, as when Python is killed
        write(sheet, *arguments)

    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(InputSheetCells, "write", stop_at_stocking)
        buttons.apply()
    plan = planned(small())
    assert currents(book)[DC] == plan[DC]
    press(book, buttons.apply)
    assert currents(book) == exported(book, tmp_path) == plan
    assert sorted(actions(book)) == sorted((*key, "applied", -1, plan[key]) for key in plan)


def test_plan_keeps_the_review_and_the_command_exports_the_saved_workbook(book, tmp_path):
    type_in(book, {DC: "accept"})
    press(book, buttons.apply)
    type_in(book, {("007", "North"): 4})
    press(book, other_buttons.plan)
    assert book.sheets["Summary"].tables["ReviewTrend"].range.value[-1][0] == "2025-12-31"
    book.impl.document.store()
    rows = planner.export(tmp_path / "plan.xlsm")["Export"]
    assert keyed(rows, "Reorder point") == {DC: planned(small())[DC], ("007", "North"): 4}


def test_the_other_buttons_ask_for_a_review_first(new_book):
    book = new_book(small())
    for button in (buttons.accept_all, buttons.apply, buttons.undo_apply, buttons.export):
        assert not button()
        assert "press Review" in status(book)
