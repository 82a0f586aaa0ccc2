"""`planner.explain`: each table against the plan, the history or a formula."""

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook
from scipy import stats

import planner
from planner import Depot, Network, PlannerError
from planner.settings import MODELS
from planner.simulation import run_lengths
from tests.demand.histories import synthetic
from tests.simulation.tables import ORDERS, small_tables


def lines(report):
    return " ".join(report.sheets[0].lines)


def names(report):
    return {table.name for table in report.sheets[0].tables}


@pytest.mark.parametrize(
    ("item", "model"),
    [*(("Filter", m) for m in MODELS), ("Pump", "EVSL"), ("Bolt", "exact"), ("Idle", "AVSL")],
)
def test_it_shows_the_plans_points_and_the_simulations_service(item, model, tmp_path):
    options = {"settings": {"Model": model, "Simulation years": 100}}
    report = planner.explain(small_tables(), item, **options)
    rows = planner.simulate(small_tables(), items=item, **options)["Simulation"]

    points = report["ExplainPoints"]["Reorder point"].tolist()
    assert points == rows["Reorder point"].tolist()
    if item == "Filter":
        chosen = report["ExplainCurve"].dropna()[["DC reorder point", "Chosen", "The plan"]]
        most = sum(points) + rows["Order quantity"].sum()
        assert chosen.to_numpy().tolist() == [[points[0], sum(points), most]]
    if "ExplainService" in names(report):
        assert report["ExplainService"]["Simulated service"].equals(rows["Simulated service"])
    report.save(tmp_path / "explain.xlsx")
    assert len(load_workbook(tmp_path / "explain.xlsx")["Explain"]._charts) == len(
        report.sheets[0].charts
    )


def test_it_says_how_many_usual_orders_the_reorder_point_covers():
    report = planner.explain(small_tables(), "Filter")
    points, plan = report["ExplainPoints"], planner.plan(small_tables(), items="Filter")
    assert points["Safety stock"].equals(plan["Reorder points"]["Safety stock"])
    demand = [69 * 30 / 365, 54 * 2 / 365, 15 * 6 / 365]
    assert points["Lead-time demand"].tolist() == pytest.approx(demand)
    most = (points["Reorder point"] + points["Order quantity"]).idxmax()
    name, least = points["Location"][most], points["Reorder point"][most] + 1
    demand = small_tables()["Demand"].query("Item == 'Filter'")
    sizes = sorted(demand["Quantity"][(demand["Depot"] == name) | (name == "DC")])
    usual = sizes[len(sizes) // 2]
    assert f"Orders are usually for {usual} unit" in lines(report)
    assert f"(Min {least}) at {name} keeps at least {least} units" in lines(report)
    assert f"covers {least // usual} such orders" in lines(report)
    assert "48 orders for 69 units" in lines(report) and "Today's values hold at most 20" in lines(
        report
    )


def test_one_unit_more_or_less_at_one_warehouse_follows_the_poisson_formula():
    """Twelve orders of one unit a year, and 73 days from the supplier."""
    days = pd.date_range("2025-01-01", "2025-12-31", periods=12).normalize()
    tables = {
        "Items": pd.DataFrame({"Item": ["848"], "Price": 200, "Lead time (days)": 73}),
        "Demand": pd.DataFrame({"Date": days, "Item": "848", "Quantity": 1}),
    }
    report = planner.explain(tables, "848", settings={"Demand estimate": "observed"})
    (row,), (step,) = (
        report[name].to_dict("records") for name in ("ExplainPoints", "ExplainSteps")
    )
    point, demand = row["Reorder point"], stats.poisson(2.4)
    assert (row["Location"], point) == ("DC", demand.ppf(0.95))
    assert row["With one less"] == pytest.approx(demand.cdf(point - 1), abs=1e-5)
    gained, lost = 12 * demand.pmf([point + 1, point])
    expected = [1, 200, 50, gained, lost, 200 / gained, 200 / lost]
    assert list(step.values())[1:] == pytest.approx(expected, rel=1e-3)
    assert f"One unit more would cost 200 and keep {gained:.2f} orders a year" in lines(report)
    assert not {"ExplainCurve", "ExplainSizes", "ExplainLateness"} & names(report)


def test_a_step_at_a_depot_or_at_the_dc_is_what_evaluating_it_gives():
    report = planner.explain(small_tables(), "Filter")
    depots = [
        Depot("North", 36 / 365, ORDERS["Filter", "North"], 2, 2),
        Depot("South", 12 / 365, ORDERS["Filter", "South"], 6),
    ]

    def in_time(points):
        return np.dot([36, 12], planner.evaluate(Network(depots, 30, 6), points[0], points[1:]))

    points = report["ExplainPoints"]["Reorder point"].tolist()
    for at, step in report["ExplainSteps"].iterrows():
        more = [point + step["Units"] * (place == at) for place, point in enumerate(points)]
        assert step["Orders a year gained"] == pytest.approx(in_time(more) - in_time(points))
    assert at == 2


def test_an_item_without_demand_gets_sentences_and_nothing_empty():
    report = planner.explain(small_tables(), "Idle")
    assert names(report) == {"ExplainPoints", "ExplainNotes"} and not report.sheets[0].charts
    assert "it had no order" in lines(report) and "The plan holds no stock." in lines(report)


def test_the_curve_is_what_planning_with_a_fixed_dc_gives():
    curve = planner.explain(small_tables(), "Filter")["ExplainCurve"]
    assert curve["Chosen"].max() == curve["Total stock"].min()
    for point, total in curve[["DC reorder point", "Total stock"]].to_numpy()[::5]:
        tables = small_tables()
        tables["Items"]["Fixed reorder point"] = point
        assert (
            planner.plan(tables, items="Filter")["Reorder points"]["Reorder point"].sum() == total
        )


def test_a_fixed_dc_is_set_against_the_best():
    best = planner.explain(small_tables(), "Filter")["ExplainCurve"]["Total stock"].min()
    tables = small_tables()
    tables["Items"]["Fixed reorder point"] = 40
    text = lines(planner.explain(tables, "Filter"))
    fixed = planner.plan(tables, items="Filter")["Reorder points"]["Reorder point"].sum()
    assert "fixed on Items" in text and f"{fixed - best} units less would do" in text


def test_one_pack_less_would_miss_the_target():
    dc, south = planner.explain(small_tables(), "Bolt")["ExplainPoints"].to_dict("records")
    network = Network([Depot("South", 4 / 365, ORDERS["Bolt", "South"], 6, 10)], 20, 50)
    (lower,) = planner.evaluate(network, dc["Reorder point"], [south["Reorder point"] - 10])
    assert south["With one less"] == pytest.approx(lower)
    assert lower < south["Target"] <= south["Expected service"]


def test_observed_demand_is_the_history():
    report = planner.explain(small_tables(), "Filter")
    demand, sizes = report["ExplainDemand"], report["ExplainSizes"]
    for rate in ("Past rate", "Forecast rate", "Planned rate"):
        assert demand[rate].tolist() == pytest.approx([36, 12])
    assert demand["Planned mean size"].tolist() == pytest.approx([1.5, 1.25])
    assert demand["Planned 95% size"].tolist() == [2, 4]
    assert sizes["Order size"].tolist() == ["1", "2", "4"]
    assert sizes["Planned"].tolist() == pytest.approx([29 / 48, 18 / 48, 1 / 48])
    assert report["ExplainHistory"][["Orders", "Units"]].sum().tolist() == [48, 69]


def test_an_estimate_stands_beside_the_history():
    tables = small_tables()
    tables["Stocking"]["Orders a year"] = [None, None, 3, None, None]
    tables["Stocking"]["Order sizes"] = [None, None, "5", None, None]
    report = planner.explain(tables, "Pump")
    row = report["ExplainDemand"].iloc[0]
    assert (row["Past rate"], row["Planned rate"]) == pytest.approx((1, 3))
    assert report["ExplainSizes"].to_numpy().tolist() == [["1", 1, 1, 0], ["5", 0, 0, 1]]


def test_a_pooled_estimate_is_the_one_that_is_simulated():
    settings = {"Demand estimate": "pooled", "Simulation years": 20_000}
    report = planner.explain(small_tables(), "Pump", settings=settings)
    rows = planner.simulate(small_tables(), items="Pump", settings=settings)["Simulation"]
    demand = report["ExplainDemand"].iloc[0]
    assert demand["Planned rate"] == pytest.approx(rows["Customers"][1] / 20_000, rel=0.03)
    assert demand["Planned rate"] != pytest.approx(demand["Past rate"])
    assert "going by similar items too" in lines(report)


def test_many_sizes_are_grouped_and_none_is_lost():
    tables = small_tables()
    sizes = [*range(1, 41), 50_000]
    tables["Demand"] = pd.DataFrame(
        {"Date": "2025-06-01", "Item": "Bolt", "Depot": "South", "Quantity": sizes}
    )
    grouped = planner.explain(tables, "Bolt")["ExplainSizes"]
    assert len(grouped) <= 16 and grouped["Past orders"].sum() == len(sizes)
    for label, count in zip(grouped["Order size"], grouped["Past orders"], strict=True):
        bounds = [int(part.replace(",", "")) for part in label.split(" to ")]
        assert count == sum(bounds[0] <= size <= bounds[-1] for size in sizes)


def test_waits_follow_their_formula():
    """With one pump at the DC, a wait there exceeds d if another order came in 60 - d days."""
    tables = small_tables()
    tables["Items"]["Fixed reorder point"] = 0
    tables["Stocking"]["Fixed reorder point"] = -1
    report = planner.explain(tables, "Pump", settings={"Simulation years": 50_000})

    def within(days):
        return (np.exp(-(60 - days).clip(0) / 365) * (days >= 0)).tolist()

    waits, late = report["ExplainWaits"], report["ExplainLateness"]
    days = waits["Wait (days)"]
    assert {1, 2, 4} <= set(days)
    assert waits["Orders at the DC"].tolist() == pytest.approx(within(days), abs=0.005)
    assert waits["At North"].tolist() == pytest.approx(within(days - 2), abs=0.005)
    on_time = within(late["Days late"] + 4 - 2)
    assert (1 - late["At North"]).tolist() == pytest.approx(on_time, abs=0.005)


def test_an_item_too_large_to_simulate_is_still_explained(monkeypatch):
    monkeypatch.setattr(run_lengths, "_MOST_AT_ONCE", 1)
    report = planner.explain(small_tables(), "Filter")
    assert any("explained without a simulation" in p.message for p in report.problems)
    assert len(report["ExplainCurve"]) > 5


def test_an_unknown_item_is_refused():
    with pytest.raises(PlannerError, match="no item 'Filtre'"):
        planner.explain(small_tables(), "Filtre")


def test_under_a_goal_it_has_the_full_plans_numbers_and_says_what_an_order_is_worth():
    source, settings = synthetic(30), {"Goal": "overall", "Simulation years": 20}
    plan = planner.plan(source, settings=settings)["Reorder points"]
    item = plan["Item"][plan["Max stock"].idxmax()]
    report, own = planner.explain(source, item, settings=settings), plan[plan["Item"] == item]
    for name in ("Location", "Reorder point", "Safety stock"):
        assert report["ExplainPoints"][name].tolist() == own[name].tolist()
    assert "one more order in time a year" in lines(report)
    assert "ExplainCurve" not in names(report)
    cells = [report[name].to_csv() for name in names(report)]
    assert "(other depots" not in "".join(cells)


def one_part(dates):
    items = pd.DataFrame({"Item": ["A"], "Price": 2.0, "Lead time (days)": 30, "Order quantity": 1})
    return {"Items": items, "Demand": pd.DataFrame({"Date": dates, "Item": "A", "Quantity": 1})}


def test_a_last_year_that_is_much_busier_than_the_plan_expects_is_pointed_out():
    settings = {"Demand estimate": "observed", "Simulation years": 1}
    rising = one_part(["2020-01-01", *pd.date_range("2025-04-01", periods=9, freq="MS")])
    said = lines(planner.explain(rising, "A", settings=settings))
    assert "9 of those orders came in the last year" in said and "much busier" in said
    steady = one_part(pd.date_range("2023-01-01", periods=36, freq="MS"))
    assert "much busier" not in lines(planner.explain(steady, "A", settings=settings))


def test_the_best_order_quantity_is_set_against_the_given_one():
    source = one_part(pd.date_range("2023-01-01", periods=36, freq="MS"))
    best = {"Order quantity rule": "best", "Demand estimate": "observed", "Simulation years": 1}
    given, found = (
        planner.explain(source, "A", settings=best | {"Order quantity rule": rule})
        for rule in ("given", "best")
    )
    before, after = (one["ExplainQuantities"].iloc[0] for one in (given, found))
    saving = before["Cost a year"] - after["Cost a year"]
    assert f"from 1 to {after['Order quantity']}. It saves {saving:,.0f} a year" in lines(found)
    assert "best order quantity" not in lines(given)
