"""The guard on saving, through the command line and through the API."""

import os
import threading
import time

import openpyxl
import pandas as pd
import pytest

import planner
from planner import PlannerError
from planner.cli import main
from planner.sheets import files, saved_workbook, saving
from tests.workflows import company


@pytest.fixture
def source(tmp_path):
    return company.as_folder(company.tables(), tmp_path / "in")


@pytest.fixture(scope="module")
def plan():
    return planner.plan(company.tables())


@pytest.fixture(scope="module")
def explanation():
    return planner.explain(company.tables(), "000123", settings={"Simulation years": 20})


@pytest.fixture(scope="module")
def review():
    return planner.review(company.tables(), accept_all=True)


def run(*arguments):
    return main([str(argument) for argument in arguments])


def as_workbook(tables, path):
    with pd.ExcelWriter(path, engine="xlsxwriter") as writer:
        for name, table in tables.items():
            table.to_excel(writer, sheet_name=name, index=False)
    return path


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def cells(path):
    book = openpyxl.load_workbook(path)
    return {
        page.title: [[(cell.value, cell.number_format) for cell in row] for row in page]
        for page in book
    }


def edited(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)


def copies(folder):
    return {path.name.partition(".saved-")[0]: path for path in folder.glob("*.saved-*")}


def test_no_input_is_ever_replaced(source, tmp_path, plan, capsys):
    tables = company.tables()
    book = as_workbook(tables, tmp_path / "a.xlsx")
    lines = as_workbook({"Sheet1": tables["Demand"]}, tmp_path / "lines.xlsx")
    (tmp_path / "out").mkdir()
    tables["Demand"].to_csv(tmp_path / "out/summary.csv", index=False)
    os.link(lines, tmp_path / "link.xlsx")
    before = snapshot(tmp_path)
    cases = [
        (planner.plan(book), book),
        (plan, book),  # an input, though not of this run
        (planner.plan(source), source),
        (planner.plan(source), source / "items.xlsx"),
        (planner.plan(source, demand=lines), tmp_path / "link.xlsx"),
        (planner.plan(source, demand=tmp_path / "out/summary.csv"), tmp_path / "out"),
    ]
    for report, path in cases:
        with pytest.raises(PlannerError, match="never changed"):
            report.save(path)
    assert run("plan", source, "--set", "Demand file=../lines.xlsx", "--out", lines) == 2
    assert "never changed" in capsys.readouterr().err
    assert snapshot(tmp_path) == before


def test_an_input_stays_known_when_the_program_changes_its_folder(source, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    report = planner.plan("in")
    monkeypatch.chdir(source)
    with pytest.raises(PlannerError, match="never changed"):
        report.save(".")


def test_the_api_refuses_a_macro_workbook_as_the_command_does(plan, tmp_path):
    with pytest.raises(PlannerError, match=r"End the name in \.xlsx"):
        plan.save(tmp_path / "r.xlsm")


def test_a_folder_keeps_a_copy_of_every_file_that_we_did_not_write(source, tmp_path, capsys):
    out = tmp_path / "out"
    out.mkdir()
    (out / "summary.csv").write_text("my own summary")
    (out / "notes.csv").write_text("my notes")
    assert run("review", source, "--out", out) == 0
    assert {name: path.read_text() for name, path in copies(out).items()} == {
        "summary": "my own summary"
    }
    assert copies(out)["summary"].name in capsys.readouterr().out
    assert run("review", source, "--out", out) == 0
    assert list(copies(out)) == ["summary"]

    for name in ("reorder_points", "review"):
        with (out / f"{name}.csv").open("a") as file:
            file.write("ask the supplier\n")
    assert run("review", source, "--out", out) == 0
    said = capsys.readouterr().out
    for name in ("reorder_points", "review"):
        assert copies(out)[name].read_text("utf-8").endswith("ask the supplier\n")
        assert copies(out)[name].name in said
    assert (out / "notes.csv").read_text() == "my notes"


def test_a_folder_names_older_results_and_drops_older_parts_of_a_sheet(source, tmp_path, capsys):
    out = tmp_path / "out"
    assert run("simulate", source, "--set", "Simulation years=20", "--out", out) == 0
    simulated = {path.name for path in out.glob("summary*.csv")}
    assert run("plan", source, "--out", out) == 0
    assert "Still there from earlier runs: simulation.csv" in capsys.readouterr().out
    assert run("plan", source, "--out", tmp_path / "fresh") == 0
    planned = {path.name for path in (tmp_path / "fresh").glob("summary*.csv")}
    assert {path.name for path in out.glob("summary*.csv")} == planned != simulated


@pytest.mark.parametrize("saved_by_a_person", [False, True])
def test_explain_leaves_the_plan_and_the_review_as_they_are(
    review, explanation, tmp_path, saved_by_a_person, caplog
):
    path = tmp_path / "r.xlsx"
    review.save(path)
    before, charts = cells(path), len(openpyxl.load_workbook(path)["Summary"]._charts)
    if saved_by_a_person:
        edited(path, lambda book: book["Reorder points"].insert_cols(2))
    explanation.save(path)
    after = cells(path)
    del before["Problems"]
    assert next(iter(after)) == "Explain" and {name: after.get(name) for name in before} == before
    assert len(openpyxl.load_workbook(path)["Summary"]._charts) == charts > 0
    assert "Still there from earlier runs: Summary, Reorder points" in caplog.text
    assert bool(copies(tmp_path)) == saved_by_a_person


def test_a_sheet_that_cannot_be_read_back_is_named_and_in_the_copy(
    plan, explanation, tmp_path, caplog
):
    plan.save(path := tmp_path / "r.xlsx")
    edited(path, lambda book: book["Reorder points"].insert_rows(3))
    explanation.save(path)
    assert list(cells(path)) == ["Explain", "Problems", "Overview", "Summary"]
    assert "lacks: Reorder points" in caplog.text
    assert "Reorder points" in cells(copies(tmp_path)["r"])


def test_a_new_plan_removes_the_explanation_of_the_old_one_and_says_so(
    plan, explanation, tmp_path, caplog
):
    explanation.save(path := tmp_path / "r.xlsx")
    plan.save(path)
    assert list(cells(path)) == ["Overview", "Summary", "Reorder points", "Problems"]
    assert caplog.messages == ["Removed, as they came from an earlier run: Explain."]


def test_own_and_renamed_sheets_are_named_and_kept(plan, review, tmp_path, caplog):
    def change(book):
        book.create_sheet("Budget 2027")["A1"] = "ask Finance"
        book["Review"].title = "January"

    review.save(path := tmp_path / "r.xlsx")
    edited(path, change)
    before = path.read_bytes()
    plan.save(path)
    copy = copies(tmp_path)["r"]
    assert copy.read_bytes() == before
    assert all(name in caplog.text for name in ("January", "Budget 2027", copy.name))


def meanwhile(monkeypatch, action):
    """Do `action` once, while the next workbook is being written."""
    write = saved_workbook.write_workbook

    def slow(*arguments):
        monkeypatch.setattr(saved_workbook, "write_workbook", write)
        write(*arguments)
        action()

    monkeypatch.setattr(saved_workbook, "write_workbook", slow)


@pytest.mark.parametrize("existed", [False, True])
def test_a_plan_keeps_a_review_that_is_saved_while_it_writes(
    plan, review, tmp_path, monkeypatch, existed
):
    path = tmp_path / "r.xlsx"
    if existed:
        plan.save(path)
    meanwhile(monkeypatch, lambda: review.save(path))
    plan.save(path)
    assert (
        len(planner.export(path)["Export"]) == (review["Review"]["Decision"] == "accept").sum() > 0
    )
    assert list(tmp_path.iterdir()) == [path]


def test_a_review_is_refused_if_decisions_are_saved_while_it_writes(review, tmp_path, monkeypatch):
    path = tmp_path / "r.xlsx"
    meanwhile(monkeypatch, lambda: review.save(path))
    with pytest.raises(PlannerError, match="has not read"):
        planner.review(company.tables()).save(path)
    assert len(planner.export(path)["Export"])


def test_a_workbook_that_is_opened_while_we_write_is_not_replaced(plan, tmp_path, monkeypatch):
    plan.save(path := tmp_path / "r.xlsx")
    before = snapshot(tmp_path)
    meanwhile(monkeypatch, (tmp_path / "~$r.xlsx").touch)
    with pytest.raises(PlannerError, match="open in Excel"):
        plan.save(path)
    assert snapshot(tmp_path) == before | {tmp_path / "~$r.xlsx": b""}


def test_a_save_waits_while_another_replaces_its_files(plan, tmp_path, monkeypatch):
    written, path = threading.Event(), tmp_path / "r.xlsx"
    meanwhile(monkeypatch, written.set)
    other = threading.Thread(target=plan.save, args=[path])
    with files.locked(tmp_path):
        other.start()
        written.wait()
        other.join(0.2)
        assert not path.exists()
    other.join()
    assert path.exists()


def test_a_place_that_never_rests_is_given_up(plan, tmp_path, monkeypatch):
    monkeypatch.setattr(saving, "_stamp", lambda path: {object()})
    with pytest.raises(PlannerError, match="keeps changing"):
        plan.save(tmp_path / "out")
    assert snapshot(tmp_path) == {}


def test_what_a_killed_run_left_is_swept_up(plan, tmp_path):
    stale = [".planner-0123abcd.xlsx.tmp", ".planner.lock"]
    for name in (*stale, ".planner-mine.tmp"):
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (time.time() - 3600,) * 2)
    (tmp_path / ".planner-4567abcd.xlsx.tmp").touch()  # of a run that is still writing
    plan.save(tmp_path / "r.xlsx")
    left = {path.name for path in tmp_path.iterdir()}
    assert left == {"r.xlsx", ".planner-mine.tmp", ".planner-4567abcd.xlsx.tmp"}
