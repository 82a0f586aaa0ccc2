"""`planner.simulate`: from input tables to the Simulation and Summary sheets."""

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook
from scipy import stats

import planner
from planner import PlannerError, parallel
from planner.simulation import run_lengths
from planner.workflows.simulate.checks import signed_rank_test
from planner.workflows.simulate.sheet import BY_CHANCE, NO_CUSTOMERS, note_chance_misses
from tests.demand.histories import synthetic
from tests.simulation.tables import ORDERS, by_place, small_tables

DAILY = {"Simulation clock": "daily"}


def simulated(tables=None, **options):
    return by_place(planner.simulate(tables or small_tables(), **options)["Simulation"])


@pytest.fixture(scope="module")
def report():
    return planner.simulate(small_tables(), settings={"Simulation years": 5000})


@pytest.fixture(scope="module")
def usual():
    return simulated()


@pytest.fixture(scope="module")
def current():
    return planner.simulate(small_tables(), current=True)


def test_the_plan_is_simulated_and_keeps_its_promises(report):
    rows, plan = by_place(report["Simulation"]), by_place(report["Reorder points"])
    assert rows["Reorder point"].equals(plan["Reorder point"])
    assert set(rows["Source"]) == {"plan"}
    for pair, sizes in ORDERS.items():
        row = rows.loc[pair]
        assert row["Customers"] == pytest.approx(5000 * len(sizes), rel=0.05)
        assert row["Promised service"] == plan.loc[pair, "Expected service"]
        assert abs(row["Simulated service"] - row["Promised service"]) < row["High"] - row["Low"]
        assert row["Verdict"] in ("met", "within noise")


def test_a_pair_without_customers_says_so(report):
    row = by_place(report["Simulation"]).loc["Idle", "North"]
    assert (row["Customers"], row["Verdict"], row["Note"]) == (0, "", NO_CUSTOMERS)
    assert row[["Promised service", "Simulated service", "Mean wait (days)"]].isna().all()


def test_costs_and_waits_of_a_base_stock_follow_the_formulas():
    """One pump at the DC, one order a year, 60 days from the supplier and 2 to the depot."""
    settings = {"Simulation years": 50_000, "Holding cost rate": "20%", "Order cost": 30}
    rows = simulated(items="Pump", current=True, settings=settings).loc["Pump"]
    on_shelf = np.exp(-60 / 365)
    assert rows.loc["DC", "Simulated service"] == pytest.approx(on_shelf, abs=0.005)
    assert rows["Holding cost"].tolist() == pytest.approx([900 * 0.2 * on_shelf, 0], rel=0.01)
    assert rows["Ordering cost"].tolist() == pytest.approx([30, 30], rel=0.02)
    delay = 60 - 365 * (1 - on_shelf)  # Little's law
    assert rows["Mean wait (days)"].tolist() == pytest.approx([delay, delay + 2], abs=0.2)


def test_ordering_cost_follows_the_forecast_and_not_its_safety_margin():
    settings = {"Order sizes": "pooled", "Simulation years": 20_000}
    report = planner.simulate(small_tables(), items="Pump", settings=settings)
    row, forecast = report["Simulation"].iloc[1], report["Reorder points"]["Orders a year"][1]
    assert row["Customers"] > 1.1 * 20_000 * forecast
    assert row["Ordering cost"] == pytest.approx(50 * forecast, rel=0.03)


def test_summary_adds_up_the_sheet(report):
    rows, totals = report["Simulation"], report["SimulationTotals"].set_index("Figure")["Value"]
    pairs = rows[rows["Verdict"] != ""]
    assert totals["Customers"] == pairs["Customers"].sum()
    assert totals["Simulated service, over all customers"] == pytest.approx(
        np.average(pairs["Simulated service"], weights=pairs["Customers"])
    )
    assert totals["Holding cost a year"] == pytest.approx(rows["Holding cost"].sum())
    assert by_place(rows).loc["Bolt", "Holding cost"].isna().all()  # it has no price
    assert report["ByPromise"]["Pairs"].sum() == len(ORDERS)


def test_the_workbook_has_the_contracts_columns_and_the_chart(report, tmp_path):
    report.save(tmp_path / "results.xlsx")
    book = load_workbook(tmp_path / "results.xlsx")
    contract = (
        "Item, Location, Reorder point, Target, Customers, Simulated service, Low, High, Verdict, "
        "Mean wait (days), 95% wait (days), Mean on hand, Holding cost, Ordering cost"
    )
    assert set(contract.split(", ")) <= {cell.value for cell in book["Simulation"][1]}
    titles = [chart.title.tx.rich.p[0].r[0].t for chart in book["Summary"]._charts]
    assert "Promised against simulated service of the plan" in titles


def test_every_model_clock_and_policy_gets_the_same_customers(usual):
    pairs = list(ORDERS)
    for options in {"model": "EVSL"}, {"current": True, "settings": DAILY}:
        assert simulated(**options).loc[pairs, "Customers"].equals(usual.loc[pairs, "Customers"])


def test_rows_other_items_and_cores_change_nothing(usual, monkeypatch):
    pd.testing.assert_frame_equal(simulated(items="Filter"), usual.loc[["Filter"]])
    monkeypatch.setattr(parallel, "WORTH_WORKERS", 0)
    monkeypatch.setattr(parallel, "CHUNK_ITEMS", 2)
    backwards = {name: table.iloc[::-1] for name, table in small_tables().items()}
    pd.testing.assert_frame_equal(simulated(backwards, jobs=2), usual, check_exact=True)


def test_current_reorder_points_are_simulated_while_the_plan_stays_the_advice(current, report):
    rows = by_place(current["Simulation"])
    assert rows.loc["Filter", "Reorder point"].tolist() == [2, 0, 9]
    assert rows.loc["Filter", "Verdict"].tolist() == ["", "missed", "met"]
    assert rows.loc["Filter", "Note"].tolist() == ["", "", ""]
    assert set(rows["Source"]) == {"current"}
    assert current["Reorder points"].equals(report["Reorder points"])
    assert "Targets met" not in dict(current.headline)


def test_current_reorder_points_keep_the_order_quantities_as_typed(current):
    rows = simulated(current=True, settings={"Order quantity rule": "EOQ"})
    pd.testing.assert_frame_equal(rows, by_place(current["Simulation"]))
    assert rows.loc[("Idle", "DC"), "Order quantity"] == 4


def test_a_current_point_below_minus_one_is_simulated_without_a_promise():
    tables = small_tables()
    tables["Items"].loc[0, "Current reorder point"] = -6
    report = planner.simulate(tables, items="Filter", current=True)
    assert report["Simulation"]["Promised service"].isna().all()
    assert report["Simulation"]["Simulated service"][0] == 0
    assert report["ByPromise"].empty and report.exit_code == 0


def test_a_blank_current_point_is_minus_one_with_a_warning():
    tables = small_tables()
    tables["Stocking"].loc[1, "Current reorder point"] = None
    report = planner.simulate(tables, current=True)
    row = by_place(report["Simulation"]).loc["Filter", "South"]
    assert (row["Reorder point"], row["Simulated service"]) == (-1, 0)
    warnings = [problem.message for problem in report.problems if problem.severity == "warning"]
    assert any("blank for item Filter at South" in message for message in warnings)


@pytest.mark.parametrize(("sheet", "cell"), [("Items", "E2"), ("Stocking", "D2")])
def test_a_current_point_below_minus_q_names_its_cell_and_spares_the_others(sheet, cell):
    tables = small_tables()
    tables[sheet].loc[0, "Current reorder point"] = -7
    report = planner.simulate(tables, current=True)
    errors = [(p.sheet, p.cell, p.item) for p in report.problems if p.severity == "error"]
    assert errors == [(sheet, cell, "Filter")]
    assert set(report["Simulation"]["Item"]) == {"Pump", "Bolt", "Idle"}
    with pytest.raises(PlannerError, match=f"No item could be simulated. {sheet}!{cell}"):
        planner.simulate(tables, items="Filter", current=True)


def test_no_current_points_at_all_is_refused():
    tables = small_tables()
    del tables["Items"]["Current reorder point"], tables["Stocking"]["Current reorder point"]
    with pytest.raises(PlannerError, match="Fill in the column Current reorder point"):
        planner.simulate(tables, current=True)


def test_an_absurd_run_is_refused_before_any_planning():
    steps = []
    with pytest.raises(PlannerError, match=r"Lower the setting Simulation years.*at most 943,396"):
        planner.simulate(
            small_tables(),
            settings={"Simulation years": 10**6, "Demand scale": 100},
            progress=lambda *step: steps.append(step),
        )
    assert steps == []


def test_an_item_too_large_for_memory_does_not_stop_the_others(monkeypatch):
    monkeypatch.setattr(run_lengths, "_MOST_AT_ONCE", 200)
    report = planner.simulate(small_tables())
    assert [p.item for p in report.problems if p.severity == "error"] == ["Filter"]
    assert set(report["Simulation"]["Item"]) == {"Pump", "Bolt", "Idle"}


def test_only_a_miss_that_the_exact_model_contradicts_is_put_down_to_chance():
    rows = pd.DataFrame(
        {
            "Verdict": ["missed", "missed", "missed", "within noise"],
            "Promised service": [0.951, 0.94, np.nan, 0.951],
            "Target": 0.95,
            "Note": "",
        }
    )
    assert note_chance_misses(rows)["Note"].tolist() == [BY_CHANCE, "", "", ""]


def test_the_daily_clock_adds_periods_and_checks(current):
    assert "Simulation checks" not in [sheet.name for sheet in current.sheets]
    report = planner.simulate(small_tables(), settings=DAILY)
    periods = by_place(report["ServiceByPeriod"])
    assert periods.iloc[:, :5].mean(axis=1).tolist() == pytest.approx(
        periods["All periods"].tolist(), abs=0.003
    )
    assert report["PeriodTests"]["Pairs"].tolist() == [len(ORDERS)] * 11
    demand = report["DemandTests"].set_index("Demand")
    for name, figure in (("Orders a year", len), ("Mean order size", np.mean)):
        past = np.mean([figure(sizes) for sizes in ORDERS.values()])
        assert demand.loc[name, "Historical"] == pytest.approx(past)
        assert demand.loc[name, "Simulated"] == pytest.approx(past, rel=0.03)


def test_the_signed_rank_test_follows_its_formula():
    """Nine pairs differ; the two that fall have the ranks 1 and 4."""
    first = pd.Series([-1, 2, 3, -4, 5, 6, 7, 8, 9, 0, np.nan])
    result = signed_rank_test(first, pd.Series(np.zeros(11)))
    z = (5 + 0.5 - 9 * 10 / 4) / np.sqrt(9 * 10 * 19 / 24)
    assert (result["Pairs"], result["Statistic"], result["Result"]) == (10, 5, "differs")
    assert result["p-value"] == pytest.approx(2 * stats.norm.cdf(z))


@pytest.mark.parametrize("settings", [{}, DAILY], ids=["continuous", "daily"])
def test_a_run_without_any_customer_can_be_saved(settings, tmp_path):
    report = planner.simulate(small_tables(), items="Idle", settings=settings)
    report.save(tmp_path / "results.xlsx")
    assert "Simulated service" not in dict(report.headline)


@pytest.fixture(scope="module")
def with_first_orders():
    source = synthetic(60)
    source["Items"]["Target"] = 0.9
    return planner.simulate(source, settings={"Simulation years": 300, "Self-check": "no"})


def test_first_orders_count_in_the_totals_but_have_no_row(with_first_orders):
    report = with_first_orders
    rows, plan, totals = report["Simulation"], report["Reorder points"], report.totals
    assert rows[["Item", "Location"]].equals(plan[["Item", "Location"]])
    orders, first = (
        plan["Orders a year"].where(plan["Location"] != "DC"),
        plan["First orders a year"],
    )
    served = (orders * plan["Expected service"]).sum() + (
        first * plan["First orders in time"]
    ).sum()
    expected = served / (orders.sum() + first.sum())
    assert totals["Customers"] > rows["Customers"][rows["Location"] != "DC"].sum()
    assert totals["Promised service, over all customers"] == pytest.approx(expected)
    assert totals["Simulated service, over all customers"] == pytest.approx(expected, abs=0.003)


def test_one_warehouse_has_one_row_an_item():
    tables = small_tables()
    del tables["Depots"], tables["Stocking"], tables["Demand"]["Depot"]
    report = planner.simulate(tables, current=True, settings={"Wait time (days)": 0} | DAILY)
    rows = report["Simulation"].set_index("Item")
    assert rows["Location"].tolist() == ["DC"] * 4
    pump = rows.loc["Pump"]
    assert (pump["Reorder point"], pump["Target"], pump["Verdict"]) == (0, 0.95, "missed")
    assert pump["Simulated service"] == pytest.approx(np.exp(-60 / 365), abs=0.03)
    assert pump["Ordering cost"] == pytest.approx(50, rel=0.1)
    assert set(report["ServiceByPeriod"]["Location"]) == {"DC"}


@pytest.mark.parametrize("goal", ["overall", "each depot"])
def test_the_simulation_confirms_a_goal_over_all_orders_and_at_each_depot(goal):
    source = synthetic(60)
    targets = np.resize([0.85, 0.96], len(source["Depots"]))
    source["Depots"]["Overall target"] = targets
    settings = {"Goal": goal, "Overall target": "90%", "Simulation years": 500, "Self-check": "no"}
    report = planner.simulate(source, settings=settings)
    depots = report["SimulationByDepot"].set_index("Location").loc[source["Depots"]["Depot"]]
    simulated = depots["Simulated service"].to_numpy()
    planned = report["ByLocation"].set_index("Location").loc[depots.index]
    promised = depots["Promised service"].to_numpy()
    assert promised == pytest.approx(planned["Expected service"].to_numpy())
    error = np.sqrt(promised * (1 - promised) / (500 * planned["Orders a year"].to_numpy()))
    assert (abs(simulated - promised) <= 4 * error).all()
    assert set(report["Simulation"]["Verdict"]) == {""}  # no item has a target of its own
    if goal == "overall":
        overall = report.totals["Simulated service, over all customers"]
        assert overall == pytest.approx(0.9, abs=0.004)
    else:
        assert (promised >= targets - 1e-6).all()
        assert np.median((simulated - targets)[targets > 0.9]) < 0.01


def test_the_plan_and_the_simulation_count_the_same_targets(with_first_orders):
    """A target on Items covers the item's first orders too, and they have no row."""
    report = with_first_orders
    lines, on_the_sheet = dict(report.headline), (report["Simulation"]["Verdict"] != "").sum()
    assert lines["Targets met"].endswith(f" of {on_the_sheet}")
    assert lines["Targets missed"].endswith(f" of {on_the_sheet}")
