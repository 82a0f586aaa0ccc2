"""The Python API, as a programmer meets it."""

import doctest
import pickle
from collections.abc import Mapping
from datetime import date

import pandas as pd
import pytest

import planner
from planner.example import example_tables
from planner.workflows.compare import curves
from tests.workflows import company

PUBLIC = [name for name in planner.__all__ if name != "__version__"]


@pytest.fixture(scope="module")
def report():
    return planner.plan(company.with_a_bad_item())


def small_example():
    """The example with only a few parts, among them those that the docstrings name."""
    tables = example_tables()
    for name, table in tables.items():
        if "Item" in table:
            tables[name] = table[table["Item"].str.startswith(("FL-1001", "DR-28"))]
    return tables


@pytest.mark.parametrize("name", PUBLIC)
def test_each_public_name_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(curves, "TARGETS", (0.9,))
    if name != "example_tables":
        monkeypatch.setattr(planner, "example_tables", small_example, raising=False)
    runner, said = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS), []
    for example in doctest.DocTestFinder().find(getattr(planner, name), name):
        runner.run(example, out=said.append)
    assert runner.tries and not runner.failures, "".join(said) or "it has no example"
    assert list(tmp_path.iterdir()) == []


def test_a_report_is_a_mapping_of_tables(report):
    assert isinstance(report, Mapping) and len(report) == len(dict(report))
    assert list(report)[:4] == ["Overview", "Summary", "Reorder points", "Problems"]
    assert "ByLocation" in list(report) and "Review" not in report and report.get(3) is None
    assert all(isinstance(table, pd.DataFrame) for table in report.values())
    assert report["ReorderPoints"].equals(report["Reorder points"])
    with pytest.raises(KeyError, match="Reorder points"):
        report["Reorder point"]


def test_a_report_is_short_to_print_and_can_be_compared_hashed_and_pickled(report):
    assert repr(report).startswith("<Report: Overview, Summary, Reorder points, Problems; 1 error")
    assert len(repr(report)) < 100
    copy = pickle.loads(pickle.dumps(report))
    assert copy != report and len({report, report, copy}) == 2
    assert copy["Reorder points"].equals(report["Reorder points"])


def test_the_totals_are_numbers(report):
    rows, totals = report["Reorder points"], report.totals
    assert totals["Stock value"] == pytest.approx(rows["Stock value"].sum())
    assert totals["Items planned"] == rows["Item"].nunique() == 2
    assert {type(value) for value in totals.values()} == {int, float}


def test_model_is_short_for_the_setting_and_wins_over_it():
    def points(**options):
        return planner.plan(company.tables(), items="000123", **options)["Reorder points"]

    by_setting = points(settings={"Model": "vNext"})
    assert points(model="vnext", settings={"Model": "exact", "model": "AVSL"}).equals(by_setting)
    assert not points().equals(by_setting)


@pytest.mark.parametrize("split", [date(2025, 3, 1), pd.Timestamp("2025-03-01")])
def test_split_is_the_first_day_replayed(split):
    report = planner.backtest(company.tables(), split=split)
    assert dict(report.headline)["Replayed"].startswith("2025-03-01")


@pytest.mark.parametrize(
    ("function", "argument", "value"),
    [
        ("plan", "source", None),
        ("plan", "source", pd.DataFrame({"Item": ["a"]})),
        ("simulate", "source", planner.Network([], 1)),
        ("plan", "items", 5),
        ("plan", "settings", "Model=AVSL"),
        ("plan", "model", 3),
        ("plan", "demand", pd.DataFrame()),
        ("plan", "jobs", 0),
        ("check", "jobs", "all"),
        ("plan", "executor", 4),
        ("plan", "progress", True),
        ("plan", "split", "2025-01-01"),
        ("simulate", "current", "no"),
        ("explain", "item", ["a", "b"]),
        ("backtest", "split", 0.5),
        ("backtest", "every", [3]),
        ("review", "results", {}),
        ("review", "accept_all", "no"),
        ("review", "accept_below", "100"),
        ("export", "results", None),
        ("export", "model", "AVSL"),
    ],
)
def test_a_wrong_argument_is_named(function, argument, value):
    first = {"results": "r.xlsx"} if function == "export" else {"source": company.tables()}
    with pytest.raises((TypeError, ValueError), match=rf"^{argument} |'{argument}'"):
        getattr(planner, function)(**first | {argument: value})


def test_a_misspelt_keyword_gets_a_suggestion():
    with pytest.raises(TypeError, match="did you mean 'items'"):
        planner.plan(company.tables(), item="idle")
