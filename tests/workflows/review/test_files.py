"""The stored review, through other commands, other programs and later releases."""

import openpyxl
import pytest

import planner
from planner import PlannerError
from planner.cli import main
from planner.workflows.review.state_sheet import STATE_FORMAT
from tests.workflows.review.company import (
    CURRENT,
    EXPORTED,
    history,
    in_force,
    keyed,
    messages,
    planned,
    put,
    read_export,
    setting,
    small,
)

DC = "PUMP", "DC"
AWKWARD = ("=1+1", 'Å, "b"', "007")


def with_history(results):
    """A review with one row of history, and one decision that no run has read yet."""
    tables = small()
    results.review(tables)
    results.type({("007", "DC"): 5})
    put(tables, "007", "DC", CURRENT, 5)
    results.review(tables)
    results.type({DC: "accept"})
    results.type({DC: "-1 is too low"}, "Comment")
    return tables


def test_another_command_keeps_the_review_and_its_chart(results):
    tables = with_history(results)
    before = results.read(), results.read("Review history"), results.read("Overview")
    planner.check(tables).save(results.path)
    planner.simulate(tables, settings={"Simulation years": 2}).save(results.path)
    assert (results.read(), results.read("Review history"), results.read("Overview")) == before
    planner.plan(tables).save(results.path)  # it has an Overview of its own
    assert (results.read(), results.read("Review history")) == before[:2]
    if not results.path.is_dir():
        assert any(row[0] == "From review to review" for row in results.read("Summary"))
    assert results.exported() == {DC: planned(tables)[DC]}


def test_a_review_is_not_saved_over_decisions_that_it_has_not_read(results):
    tables = with_history(results)
    with pytest.raises(PlannerError, match="has not read"):
        planner.review(tables).save(results.path)
    report = results.review(tables, accept_all=True)
    report.save(results.path)
    results.type({DC: "keep"})
    with pytest.raises(PlannerError, match="has not read"):
        report.save(results.path)


def test_the_history_keeps_what_was_added_to_it(results):
    tables = with_history(results)
    header, row = results.read("Review history")
    row[0] = "31.12.2025"
    results.write([[*header, "Approved by"], [*row, "Kim"]], "Review history")
    put(tables, *DC, CURRENT, planned(tables)[DC])
    results.review(tables)
    rows = results.frame("Review history")
    assert rows[["Item", "Approved by"]].values.tolist() == [["007", "Kim"], ["PUMP", None]]
    assert rows["Date"][0] == "31.12.2025"
    assert len(rows["Date"][1]) == len("2026-01-31")


def test_a_csv_file_that_excel_saved_with_semicolons_and_without_zeros_is_read(folder):
    folder.review(small())
    folder.type({("007", "DC"): "accept"})
    rows = [["7" if cell == "007" else cell for cell in row] for row in folder.read()]
    folder.write(rows, delimiter=";")
    assert list(folder.exported()) == [("007", "DC")]


def test_a_renamed_decision_column_stops_the_run(results):
    tables = with_history(results)
    header, *rows = results.read()
    results.write([["Besluit" if cell == "Decision" else cell for cell in header], *rows])
    with pytest.raises(PlannerError, match="no column Decision"):
        results.review(tables)


def test_a_damaged_state_costs_no_decision_and_no_history(results):
    tables = with_history(results)
    rows = results.read("Review state")
    rows[-1][2] = rows[-1][2][:-40]
    results.write(rows, "Review state")
    with pytest.raises(PlannerError, match="no complete review"):
        results.export()
    report = results.review(tables)
    assert any("starts afresh" in line for line in messages(report, "warning"))
    assert history(report) == [("007", "DC", "in force", -1, 5, None)]
    assert results.exported() == {DC: planned(tables)[DC]}


def test_a_newer_format_is_refused(folder):
    folder.review(small())
    header, *rows = folder.read("Review state")
    folder.write([header, *([STATE_FORMAT + 1, *row[1:]] for row in rows)], "Review state")
    with pytest.raises(PlannerError, match="update planner"):
        folder.review(small())


@pytest.mark.parametrize("sheet", ["Review", "Review history"])
def test_a_renamed_sheet_is_found_and_named(results, sheet):
    tables = with_history(results)
    if results.path.is_dir():
        results.file(sheet).rename(results.file("March"))
    else:
        book = openpyxl.load_workbook(results.path)
        book[sheet].title = "March"
        book.save(results.path)
    report = results.review(tables)
    assert keyed(report["Review"], "Decision")[DC] == "accept"
    assert len(history(report)) == 1
    assert any(text.lower().startswith("march") for text in messages(report, "warning"))


def test_the_trend_has_one_point_for_each_period(folder):
    tables = small()
    folder.review(tables)
    setting(tables, "History end", "2026-01-31")
    folder.review(tables)
    folder.review(in_force(tables))
    setting(tables, "History end", "2026-02-28")
    trend = folder.review(tables, items=["PUMP"])["ReviewTrend"]
    assert trend["Demand up to"].tolist() == ["2025-12-31", "2026-01-31"]
    setting(tables, "History end", "2026-01-31")
    assert trend["Value in force"].tolist() == [0, sum(planned(tables, "Stock value").values())]
    assert trend["Service in force"][0] == 0
    assert trend["Service in force"][1] == trend["Service of the plan"][1] >= 0.95


def test_the_export_holds_codes_exactly(results):
    tables = small(AWKWARD)
    results.review(tables, accept_all=True)
    assert not history(results.review(tables))
    assert "would run =1+1 as a formula" in messages(results.export(), "warning")[0]
    path = results.path.with_name("erp.csv")
    assert path.read_bytes().startswith(b"Item,Location,Reorder point,Order quantity\r\n007,DC,")
    assert {(a, b): int(point) for a, b, point, _ in read_export(path)[1:]} == planned(tables)


@pytest.mark.parametrize(
    ("form", "negatives", "cells"),
    [
        ("reorder point", "keep", [["3", "4"], ["-2", "5"], ["-1", "1"]]),
        ("reorder point", "zero", [["3", "4"], ["0", "5"], ["0", "1"]]),
        ("reorder point", "blank", [["3", "4"], ["", "5"], ["", "1"]]),
        ("min max", "keep", [["4", "7", "4"], ["-1", "3", "5"], ["0", "0", "1"]]),
        ("min max", "zero", [["4", "7", "4"], ["0", "4", "5"], ["0", "0", "1"]]),
        ("min max", "blank", [["4", "7", "4"], ["", "", "5"], ["0", "0", "1"]]),
    ],
)
def test_the_forms_of_the_export(folder, form, negatives, cells):
    tables = small()
    put(tables, *DC, "Order quantity", 4)
    put(tables, *DC, CURRENT, 20)
    put(tables, "PUMP", "North", "Order quantity", 5)
    put(tables, "PUMP", "South", CURRENT, 9)
    folder.review(tables, settings={"Export form": form, "Simulation years": 20})
    folder.type({DC: 3, ("PUMP", "North"): -2, ("PUMP", "South"): -1})
    report = folder.export(**{"Export negative values": negatives})
    header, *rows = read_export(folder.path.with_name("erp.csv"))
    assert header[2:-1] == (["Min", "Max"] if form == "min max" else ["Reorder point"])
    assert [row[2:] for row in rows] == cells
    assert "negative value" in messages(report, "note")[0]


@pytest.mark.parametrize(("negatives", "loaded"), [("zero", 0), ("blank", float("nan"))])
def test_a_negative_value_that_the_erp_cannot_hold_is_not_proposed_again(folder, negatives, loaded):
    tables = in_force(small())
    setting(tables, "Export negative values", negatives)
    put(tables, "PUMP", "South", "Target", 0)
    folder.review(tables, accept_all=True)
    put(in_force(tables), "PUMP", "South", CURRENT, loaded)
    report = folder.review(tables)
    assert report["Review"].empty
    assert set(report["History"]["Action"]) == {"in force"}


def test_the_commands(tmp_path, capsys):
    source, out = tmp_path / "book", tmp_path / "book.results.xlsx"
    source.mkdir()
    for name, table in small().items():
        table.to_csv(source / f"{name.lower()}.csv", index=False)
    assert main(["plan", str(source)]) == 0
    assert main(["export", str(out)]) == 2
    assert "Run planner review" in capsys.readouterr().err
    assert main(["review", str(source), "--accept-below", "100"]) == 0
    saved = out.read_bytes()
    assert main(["export", str(out)]) == 0
    header, *rows = read_export(tmp_path / "book.export.csv")
    assert (header, {row[0] for row in rows}) == (EXPORTED, {"SEAL"})
    assert main(["export", str(out), "--out", str(source / "items.csv")]) == 2
    assert "is not an export" in capsys.readouterr().err
    assert main(["export", str(out), "--set", "Model=vNext"]) == 2
    assert out.read_bytes() == saved
