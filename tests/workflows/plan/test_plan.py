import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pandas as pd
import pytest

import planner
from benchmarks import portfolio
from planner import Depot, Network, Target
from planner.inputs.read import load
from planner.workflows.planning import plan
from tests.workflows import company

CONTRACT = {
    "Reorder points": "Item, Location, Service measure, Target, Wait time (days), Order quantity, "
    "Reorder point, Expected service, Max stock, Stock value, Note",
    "Problems": "Severity, Sheet, Cell, Item, Message",
}


def rows_by_place(report):
    return report["Reorder points"].set_index(["Item", "Location"])


def test_the_sheets_have_the_columns_of_the_contract():
    report = planner.plan(company.tables())
    assert [sheet.name for sheet in report.sheets] == ["Overview", "Summary", *CONTRACT]
    for name, columns in CONTRACT.items():
        assert set(columns.split(", ")) <= set(report[name].columns)


def test_the_plan_is_that_of_the_network_written_out_by_hand():
    north = Depot("North", 25 / 731, [1] * 9 + [2, 3] * 8, lead_time=2)
    south = Depot("South", 1 / 731, lead_time=3, target=Target(0.95, 4))
    policy = planner.optimise(Network([north, south], 30))
    rows = rows_by_place(planner.plan(company.tables())).loc["000123"]
    assert rows["Reorder point"].tolist() == [policy.dc_reorder_point, *policy.reorder_points]
    assert rows["Expected service"].tolist()[1:] == pytest.approx(policy.service)
    assert rows["Stock value"].tolist() == [2.5 * (point + 1) for point in rows["Reorder point"]]


def test_surprising_rows_have_a_note():
    rows = rows_by_place(planner.plan(company.tables()))
    assert rows.loc[("=1+1", "South"), "Reorder point"] == -1
    assert "order when a customer asks" in rows.loc[("=1+1", "South"), "Note"]
    assert rows.loc[("idle", "DC"), ["Max stock", "Note"]].tolist() == [
        0,
        "No demand: not stocked.",
    ]


def test_the_totals_add_up():
    report = planner.plan(portfolio.make(40))
    rows, totals = report["Reorder points"], report["Totals"].set_index("Figure")["Value"]
    for table in ("ByLocation", "ByMeasure"):
        assert report[table]["Stock value"].sum() == pytest.approx(rows["Stock value"].sum())
    assert totals["Stock value"] == pytest.approx(rows["Stock value"].sum())
    assert totals["Pairs that meet their target"] == len(rows) - 40


def test_a_bad_item_is_named_and_the_rest_are_planned():
    report = planner.plan(company.with_a_bad_item())
    (error,) = [problem for problem in report.problems if problem.severity == "error"]
    assert (error.sheet, error.cell, error.item, report.exit_code) == ("Items", "D3", "=1+1", 1)
    assert set(report["Reorder points"]["Item"]) == {"000123", "idle"}


def test_an_item_that_the_model_refuses_does_not_stop_the_others():
    sheets = company.tables()
    sheets["Stocking"] = pd.DataFrame(
        {"Item": ["=1+1"], "Depot": ["North"], "Orders a year": [900_000], "Order sizes": [1]}
    )
    report = planner.plan(sheets)
    assert [p.item for p in report.problems if "too large" in p.message] == ["=1+1"]
    assert set(report["Reorder points"]["Item"]) == {"000123", "idle"}


def test_a_fixed_reorder_point_that_misses_its_target_is_a_warning():
    sheets = company.tables()
    sheets["Stocking"] = pd.DataFrame(
        {"Item": ["000123"], "Depot": ["North"], "Fixed reorder point": [0]}
    )
    report = planner.plan(sheets)
    row = rows_by_place(report).loc["000123", "North"]
    assert row["Reorder point"] == 0 and "cannot be met" in row["Note"]
    assert [p.severity for p in report.problems if "short of its target" in p.message] == [
        "warning"
    ]


def test_planning_some_items_keeps_the_other_rows_where_they_were():
    before = planner.plan(company.tables())["Reorder points"]
    stricter = load(company.tables(), {"Fill rate target": "99.9%", "Wait time (days)": 0})
    after = plan(stricter, items=["000123"], previous=before)["Reorder points"]
    redone = before["Item"] == "000123"
    assert after[["Item", "Location"]].equals(before[["Item", "Location"]])
    assert after["Reorder point"][~redone].equals(before["Reorder point"][~redone])
    assert after["Reorder point"][redone].sum() > before["Reorder point"][redone].sum()


def test_any_executor_gives_the_same_plan():
    distributed = pytest.importorskip("distributed")
    tables = portfolio.make(30)
    alone = planner.plan(tables)["Reorder points"]
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert planner.plan(tables, executor=pool)["Reorder points"].equals(alone)
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert planner.plan(tables, executor=client.get_executor())["Reorder points"].equals(alone)


def test_a_misspelt_argument_is_not_ignored():
    with pytest.raises(TypeError, match="setting"):
        planner.plan(company.tables(), setting={"Model": "AVSL"})


def test_one_network_needs_no_pandas():
    script = "import sys, planner; planner.optimise; print({'pandas', 'scipy'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
