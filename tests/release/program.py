"""A program written against the first release. It uses every public name, flag and entry point.

    python tests/release/program.py EMPTY_FOLDER

It passes with that release, and must pass with every later one. Add to it; never adapt it.
"""

import importlib
import inspect
import math
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd

import planner
from planner import Depot, Network, PlannerError, Policy, Problem, Report, Target, ThesisOptions
from planner.cli import main as command_line
from planner.excel import udfs

MACROS = {
    "planner.excel.buttons": (
        *("check", "plan", "plan_selected", "explain"),
        *("simulate", "simulate_current", "compare", "backtest"),
    ),
    "planner.excel.review_buttons": ("review", "accept_all", "apply", "undo_apply", "export"),
}
QUICK = {"Simulation years": 20, "Order sizes": "observed"}


def tables():
    days = pd.date_range("2024-01-01", periods=24, freq="MS")
    lines = [(day, item, "North", 1) for item in ("P-1", "P-2") for day in days]
    items = {"Item": ["P-1", "P-2"], "Lead time (days)": 45, "Price": 120}
    return {
        "Items": pd.DataFrame(items | {"Current reorder point": 0}),
        "Depots": pd.DataFrame({"Depot": ["North"], "Lead time (days)": [3]}),
        "Demand": pd.DataFrame(lines, columns=["Date", "Item", "Depot", "Quantity"]),
    }


def one_network(folder):
    north = Depot(
        name="North",
        orders_per_day=0.1,
        sizes=[1, 2],
        lead_time=3,
        order_quantity=1,
        target=Target(share=0.95, wait=0),
        weights=[2, 1],
        fixed_reorder_point=None,
    )
    south = Depot("South", 0.002, (1,), 3, 1, Target(0.9, 7), (), None)
    network = Network(
        depots=[north, south],
        lead_time=45,
        order_quantity=5,
        lead_time_sd=0,
        fixed_reorder_point=None,
        name="P-1",
    )
    assert network == Network((north, south), 45, 5, 0, None, "P-1")
    assert math.isclose(north.mean_size, 4 / 3)
    assert (north.pack, north.lot, network.pack) == (1, 1, 1)
    assert (north.target.measure, south.target.measure) == ("fill rate", "wait time")
    policy = planner.optimise(network=network, model="exact", options=None)
    assert (policy.dc_reorder_point, policy.reorder_points, policy.total_stock) == (8, (3, -1), 10)
    fields = ("dc_reorder_point", "reorder_points", "service", "targets", "notes", "dc_note")
    assert policy == Policy(*(getattr(policy, field) for field in fields))
    assert planner.evaluate(network, 8, [3, -1]) == policy.service
    by_name = planner.evaluate(network=network, dc_reorder_point=8, reorder_points=(3, -1))
    assert by_name == policy.service
    options = ThesisOptions(
        formulas="corrected",
        search="global",
        delay_distribution="lognormal",
        dc_fill_rate_min=0.6,
        dc_fill_rate_max=0.99,
    )
    for model in ("vNext", "SVSL", "AVSL", "EVSL"):
        assert len(planner.optimise(network, model, options).reorder_points) == 2


def portfolio(folder):
    assert isinstance(planner.__version__, str)
    given, steps = tables(), []
    given["Demand"].to_csv(folder / "history.csv", index=False)
    with ThreadPoolExecutor(1) as executor:
        report = planner.plan(
            source={name: given[name] for name in ("Items", "Depots")},
            items=["P-1"],
            settings=QUICK | {"Fill rate target": "98%"},
            demand=folder / "history.csv",
            executor=executor,
            progress=lambda step, done, total: steps.append(step),
        )
    assert isinstance(report, Report) and steps and report.exit_code == 0
    assert report["Reorder points"]["Location"].tolist() == ["DC", "North"]
    assert report["ReorderPoints"]["Expected service"][1] >= 0.98
    assert "Summary" in [sheet.name for sheet in report.sheets]
    assert all(isinstance(label + text, str) for label, text in report.headline)
    report.save(path=folder / "plan.xlsx")
    report.save(folder / "plan")
    assert (folder / "plan" / "reorder_points.csv").exists()

    quick = {"settings": QUICK, "jobs": 1}
    assert planner.check(given, items=None, **quick).exit_code == 0
    assert len(planner.simulate(given, items="P-1", current=True, **quick)["Simulation"]) == 2
    assert len(planner.compare(given, items=["P-1"], **quick)["Comparison"]) > 1
    assert planner.explain(given, item="P-1", **quick).exit_code == 0
    assert len(planner.backtest(given, items=["P-1"], **quick)["Backtest"])
    results = folder / "review.xlsx"
    planner.review(given, items=None, accept_below=1, **quick).save(results)
    planner.review(given, results=results, accept_all=True, **quick).save(results)
    exported = planner.export(results=results, out=folder / "erp.csv", jobs=1)["Export"]
    assert list(exported) == ["Item", "Location", "Reorder point", "Order quantity"]
    assert len(exported) == len(pd.read_csv(folder / "erp.csv")) > 0

    problem = Problem("error", "Wrong", sheet="Items", cell="A2", item="P-1")
    assert str(problem) == "Items!A2: Wrong"
    assert PlannerError("Stopped", (problem,)).problems == (problem,)
    try:
        planner.plan({"Items": given["Items"].drop(columns="Item")})
    except PlannerError as error:
        assert error.problems[0].severity == "error" and error.problems[0].message
    else:
        raise AssertionError("an input with no items was planned")


def commands(folder):
    def run(*words):
        return command_line([str(word) for word in words])

    source, out = folder / "input", folder / "out.xlsx"
    source.mkdir()
    for name, rows in tables().items():
        rows.to_csv(source / f"{name.lower()}.csv", index=False)
    common = [source, "--model", "exact", "--item", "P-1", "--jobs", 1]
    common += ["--demand", source / "demand.csv"]
    common += [word for name, value in QUICK.items() for word in ("--set", f"{name}={value}")]
    for number, (command, *flags) in enumerate(
        (
            ["check"],
            ["plan"],
            ["simulate", "--current"],
            ["compare"],
            ["explain"],
            ["backtest", "--split", "2025-07-01"],
        )
    ):
        assert run(command, *common, *flags, "--out", folder / f"out{number}") == 0, command
    assert run("review", *common, "--accept-below", 1, "--out", out) == 0
    assert run("review", *common, "--accept-all", "--out", out) == 0
    form = ["--set", "Export form=min max", "--jobs", 1]
    assert run("export", out, *form, "--out", folder / "limits.csv") == 0
    assert list(pd.read_csv(folder / "limits.csv"))[2:4] == ["Min", "Max"]
    assert run("init", folder / "example.xlsx", "--example") == 0
    assert run("init", folder / "book.xlsm") == 0
    assert run("doctor", folder / "book.xlsm", "--repair") in (0, 1)  # 1: there is no Excel
    try:
        code = run("--version")
    except SystemExit as stop:
        code = stop.code
    assert code == 0


def formulas(folder):
    """VBA passes the arguments by position."""
    depots = [["Depot", "Orders a year", "Lead time (days)"], ["North", 24, 3], ["South", 2, 5]]
    given = (depots, [[1], [0]], 8, 60, 5, 0)
    assert math.isclose(udfs.PLAN_SERVICE(3, 365, 3, 5, "1", 0, 0), 0.8666328, abs_tol=1e-6)
    assert udfs.PLAN_REORDER_POINT(0.95, 12, 30, 2, "1; 1; 2", 0, 0) == 4
    assert udfs.PLAN_NETWORK(depots, 60, 5, 0, "exact")[0][1] == "Reorder point"
    (_, (_, north), _) = udfs.PLAN_NETWORK_SERVICE(*given)
    assert math.isclose(udfs.PLAN_WAIT_CHANCE(0, "North", *given), north)
    assert math.isclose(udfs.PLAN_SIMULATE(*given, 300, 1)[2][1], north, abs_tol=0.02)
    assert udfs.PLAN_EOQ(16, 50, 180, 0.25) == 6


def macros(folder):
    for module, names in MACROS.items():
        for name in names:
            inspect.signature(getattr(importlib.import_module(module), name)).bind()


PARTS = (one_network, portfolio, commands, formulas, macros)

if __name__ == "__main__":
    for part in PARTS:
        part(Path(sys.argv[1]))
