from datetime import date

import numpy as np
import pandas as pd
import pytest

from planner import Report, api, models
from planner.cli import main
from tests.workflows import company


@pytest.fixture
def folder(tmp_path):
    return company.as_folder(company.tables(), tmp_path / "Größe & co")


def run(*arguments):
    return main([str(argument) for argument in arguments])


def test_results_go_beside_the_input_which_stays_as_it_is(folder, capsys):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert run("plan", folder) == 0
    results = folder.with_name("Größe & co.results.xlsx")
    assert f"Results: {results}" in capsys.readouterr().out
    rows = pd.read_excel(results, "Reorder points", dtype={"Item": str}, engine="openpyxl")
    assert rows["Item"].unique().tolist() == ["000123", "=1+1", "idle"]
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_flags_reach_the_plan(folder, tmp_path):
    flags = ["--set", "wait time (days)=7", "--model", "avsl", "--item", "123", "--jobs", 1]
    assert run("plan", folder, *flags, "--out", tmp_path / "out") == 0
    rows = pd.read_csv(tmp_path / "out/reorder_points.csv", dtype={"Item": str})
    settings = pd.read_csv(tmp_path / "out/summary_run_settings.csv", index_col="Setting")["Value"]
    assert (set(rows["Item"]), rows["Wait time (days)"].max()) == ({"000123"}, 7)
    assert settings["Model"] == "AVSL"


@pytest.mark.parametrize("command", ["check", "plan"])
def test_a_skipped_item_gives_exit_code_1(command, tmp_path, capsys):
    assert run(command, company.as_folder(company.with_a_bad_item(), tmp_path / "in")) == 1
    assert "D3" in capsys.readouterr().out
    assert (tmp_path / "in.results.xlsx").exists() == (command == "plan")


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--set", "Wait tme (days)=7"], "Wait time (days)"),
        (["--set", "Fill rate target=100%"], "100%"),
        (["--model", "best"], "AVSL"),
        (["--item", "000124"], "000123"),
        (["--demand", "missing.csv"], "missing.csv"),
        (["--out", "results.xlsm"], ".xlsx"),
        (["--out", "."], "never changed"),
    ],
)
def test_nothing_done_gives_exit_code_2_and_the_reason(folder, monkeypatch, capsys, flags, said):
    monkeypatch.chdir(folder)
    assert run("plan", folder, *flags) == 2
    assert said in capsys.readouterr().err
    assert list(folder.parent.iterdir()) == [folder]


def test_a_results_file_that_is_open_is_found_before_planning(folder, monkeypatch, capsys):
    assert run("plan", folder, "--out", folder.parent / "r.xlsx") == 0
    (folder.parent / "~$r.xlsx").touch()
    monkeypatch.setattr(api, "plan", lambda *_, **__: pytest.fail("it began to plan"))
    assert run("plan", folder, "--out", folder.parent / "r.xlsx") == 2
    assert "open in Excel" in capsys.readouterr().err


@pytest.mark.parametrize(("error", "code"), [(KeyboardInterrupt, 130), (ZeroDivisionError, 2)])
def test_an_interrupt_or_a_fault_is_no_traceback(folder, monkeypatch, capsys, error, code):
    def fail(*_, **__):
        raise error

    monkeypatch.delenv("PLANNER_DEBUG", raising=False)
    monkeypatch.setattr(api, "plan", fail)
    assert run("plan", folder) == code
    assert capsys.readouterr().err.strip().startswith("planner: ")


def test_a_person_at_a_terminal_sees_progress(folder, monkeypatch, capsys):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    assert run("plan", folder) == 0
    assert "Planning" in capsys.readouterr().err


def test_budget_writes_its_curve(folder, tmp_path):
    assert run("budget", folder, "--jobs", 1, "--out", tmp_path / "out") == 0
    curve = pd.read_csv(tmp_path / "out/budget_curve.csv")
    assert curve["Stock value"].nunique() > 2 and curve["Expected service"].max() > 0.95


def test_split_and_every_reach_the_backtest(folder, monkeypatch):
    seen = []
    monkeypatch.setattr(
        "planner.workflows.backtest.run.backtest",
        lambda data, **_: seen.append(data.settings) or Report(()),
    )
    assert run("backtest", folder, "--split", "2025-03-01", "--every", 3) == 0
    assert (seen[0].backtest_split, seen[0].backtest_replan) == (date(2025, 3, 1), 3)


@pytest.mark.parametrize("debug", ["", "1"])
def test_a_bug_in_one_item_is_ours_and_stops_no_other(folder, tmp_path, monkeypatch, capsys, debug):
    optimise_many = models.optimise_many

    def buggy(networks, **options):
        if any(network.name == "000123" for network in networks):
            np.ones(2) + np.ones(3)
        return optimise_many(networks, **options)

    monkeypatch.setattr(models, "optimise_many", buggy)
    monkeypatch.setenv("PLANNER_DEBUG", debug)
    assert run("plan", folder, "--jobs", 1, "--out", tmp_path / "out") == 1
    problems = pd.read_csv(tmp_path / "out/problems.csv", dtype=str, keep_default_na=False)
    (error,) = problems[problems["Severity"] == "error"].itertuples()
    assert (error.Item, error.Sheet) == ("000123", "") and "bug in planner" in error.Message
    assert ("in buggy" in capsys.readouterr().err) == bool(debug)
