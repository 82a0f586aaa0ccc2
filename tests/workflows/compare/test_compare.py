"""The comparison's rows: against plan and simulate, and for fairness."""

from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

import planner
from planner import models
from planner.portfolio import build
from planner.settings import MODELS
from planner.simulation import run, workers
from planner.workflows.compare import curves
from tests.demand.histories import synthetic
from tests.models.thesis.tables import notes, tables, totals, with_current
from tests.simulation.tables import small_tables
from tests.workflows.proposals import proposed

SCENARIOS = {
    "Week": {"Wait time (days)": 7},
    "Premium": {"Fill rate target": "99%", "Wait time target": "99%"},
    "Lots": {"Order quantity rule": "quantile", "Order cost": 5},
    "Lognormal": {"Model": "AVSL", "Delay distribution": "lognormal"},
    "Growth": {"Demand scale": 2},
    "Slow": {"Supplier lead time scale": 2, "Depot lead time scale": 2},
}
ROWS = [(name, *change) for name, changes in SCENARIOS.items() for change in changes.items()]
ALONE = {"Compare models": "no"}


@pytest.fixture(scope="module")
def report():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(curves, "TARGETS", (0.9,))
        patch.setattr(curves, "WAITS", (7.0,))
        return planner.compare(with_current(tables(ROWS), "AVSL"))


@pytest.fixture(autouse=True)
def short_curves(monkeypatch):
    monkeypatch.setattr(curves, "TARGETS", ())
    monkeypatch.setattr(curves, "WAITS", ())


@pytest.fixture
def simulated(monkeypatch):
    """Each simulation that a comparison runs: its task, and its outcomes."""
    calls, real = [], workers.location_results

    def spy(task):
        calls.append((task, real(task)))
        return calls[-1][1]

    monkeypatch.setattr(workers, "location_results", spy)
    return calls


def failing(monkeypatch, model, items):
    real = models.optimise_many

    def optimise_many(networks, **options):
        if options["model"] == model and any(network.name in items for network in networks):
            raise ValueError("it is too hard")
        return real(networks, **options)

    monkeypatch.setattr(models, "optimise_many", optimise_many)


def test_the_rows_and_the_columns(report):
    table = report["Comparison"]
    assert list(table["Scenario"]) == ["Current", "exact", *SCENARIOS, *MODELS[1:]]
    assert {"Total stock", "Stock value", "Mean on hand value", "Targets met"} < set(table)
    assert (table["Seconds"][1:] > 0).all()
    assert [label for label, _ in report.headline] == list(table["Scenario"])
    assert report.exit_code == 0


@pytest.mark.parametrize("name", ["exact", "AVSL", "EVSL", *SCENARIOS])
def test_a_row_is_what_plan_and_simulate_give(report, name):
    alone = planner.simulate(tables(), settings=SCENARIOS.get(name, {"Model": name}))
    plan, rows = alone["Reorder points"], alone["Simulation"]
    pairs = rows[rows["Location"] != "DC"]
    value = alone.totals["Mean value on the shelf"]
    expected = {
        "Total stock": plan["Reorder point"].sum(),
        "Stock value": plan["Stock value"].sum(),
        "Mean on hand": plan["Mean on hand"].sum(),
        "Mean on hand value": value,
        "Against plan": value / totals(report)["Mean on hand value"]["exact"] - 1,
        "Cost a year": plan["Cost a year"].sum(),
        "Simulated service": pairs["Simulated service"]
        @ pairs["Customers"]
        / pairs["Customers"].sum(),
        "Targets met": (pairs["High"] >= pairs["Target"]).mean(),
        "Within noise": (pairs["Verdict"] == "within noise").sum(),
        "Missed": (pairs["Verdict"] == "missed").sum(),
    }
    found = totals(report).loc[name].to_dict()
    assert pd.notna(found.pop("Service if not replanned")) == (name in ("Growth", "Slow"))
    assert found.pop("Service") == pytest.approx(expected["Simulated service"], abs=0.01)
    assert found == pytest.approx(expected)


def test_current_reorder_points_from_a_model_fare_as_that_model(report):
    table = totals(report)
    assert table.loc["Current"].equals(table.loc["AVSL"])
    assert not table.loc["Current"].equals(table.loc["exact"])


def test_svsl_is_judged_by_the_wait_that_was_asked_for(report):
    """Far is 14 days from the DC, so without stock it serves nobody within 4."""
    assert totals(report)["Missed"]["SVSL"] >= 2
    assert "At 2 locations it plans for a longer wait" in notes(report)["SVSL"]


@pytest.mark.parametrize("sizes", ["observed", "pooled"])
def test_every_row_faces_the_same_customers(simulated, sizes):
    changes = [
        ("Recent", "History start", "2024-01-01"),
        ("Other sizes", "Order sizes", "pooled" if sizes == "observed" else "observed"),
        ("Lucky", "Simulation seed", 7),
        ("Lucky", "Wait time (days)", 1),
        ("Lots", "Order quantity rule", "EOQ"),
        ("Premium", "Fill rate target", "99%"),
        ("Slow", "Supplier lead time scale", 3),
    ]
    report = planner.compare(tables(changes), settings={"Order sizes": sizes})
    rows = [
        (task.network.name, depot.name, outcome.customers, outcome.mean_size)
        for task, outcomes in simulated
        for depot, outcome in zip(task.network.depots, outcomes[1:], strict=True)
    ]
    seen = pd.DataFrame(rows).groupby([0, 1])
    assert seen.size().min() > 4
    assert (seen.nunique() == 1).all(axis=None)
    assert report.exit_code == 0
    assert "Simulation seed" in notes(report)["Lucky"]
    assert ("Demand" in notes(report)) == (sizes == "pooled")


def test_a_shorter_history_is_planned_on_but_not_faced():
    source = tables([("Recent", "History start", "2024-07-01")])
    row = totals(planner.compare(source, settings=ALONE)).loc["Recent"]
    plan = proposed(source, settings={"History start": "2024-07-01"})["Reorder points"]
    assert row["Stock value"] == pytest.approx(plan["Stock value"].sum())
    assert row["Missed"] > 0


def test_stock_for_demand_that_the_workbook_does_not_expect_lies_idle():
    source = tables([("All years", "History start", "2020-01-01")])
    source["Demand"].loc[len(source["Demand"])] = [pd.Timestamp("2020-02-01"), "Seal", "Far", 500]
    table = totals(planner.compare(source, settings=ALONE | {"History start": "2021-01-01"}))
    assert table["Mean on hand"]["All years"] > 500 > table["Mean on hand"]["exact"]


def test_nothing_is_simulated_twice(simulated):
    report = planner.compare(with_current(tables([("Same", "Wait time (days)", 4)])))
    runs = [(t.network, t.policy.dc_reorder_point, t.policy.reorder_points) for t, _ in simulated]
    assert len(runs) == len(set(runs)) <= 3 * len(MODELS)
    assert totals(report).loc["Same"].equals(totals(report).loc["exact"])


def test_an_item_that_one_model_cannot_plan_is_in_no_row(monkeypatch):
    source = tables(copies=4)
    others = [item for item in source["Items"]["Item"] if item != "Pump2"]
    expected = totals(planner.compare(source, items=others))
    failing(monkeypatch, "EVSL", {"Pump2"})
    report = planner.compare(source)
    pd.testing.assert_frame_equal(totals(report), expected)
    [error] = [problem for problem in report.problems if problem.severity == "error"]
    assert (error.item, error.message[:5]) == ("Pump2", "EVSL:")
    assert "same 11 items. Left out" in notes(report)["Items"]


@pytest.mark.parametrize("items", [{"Pump"}, {"Bolt", "Pump", "Seal"}])
def test_a_row_that_lacks_many_items_stays_blank(monkeypatch, report, items):
    expected = totals(report).loc[list(MODELS)].drop("SVSL")
    failing(monkeypatch, "SVSL", items)
    report = planner.compare(tables())
    pd.testing.assert_frame_equal(totals(report).drop("SVSL"), expected, check_dtype=False)
    assert totals(report).loc["SVSL"].isna().all()
    assert "Not compared" in notes(report)["SVSL"]
    assert report.exit_code == 1


@pytest.mark.parametrize(
    "change",
    [
        ("Wait time (days)", "soon"),
        ("Colour", "red"),
        ("Fill rate target", "100%"),
        ("History start", "2030-01-01"),
        ("DC fill rate min", "99.9%"),
    ],
)
def test_a_bad_scenario_does_not_stop_the_others(report, change):
    mixed = planner.compare(
        tables([("Bad", *change), ("Week", "Wait time (days)", 7)]), settings=ALONE
    )
    table = totals(mixed).dropna(how="all")
    assert list(table.index) == ["exact", "Week"]
    assert table.loc["Week"].equals(totals(report).loc["Week"])
    assert any(p.sheet == "Scenarios" and "Bad" in p.message for p in mixed.problems)


def test_a_scenario_cannot_take_a_models_name():
    table = totals(planner.compare(tables([("avsl", "Wait time (days)", 20)])))
    assert list(table.index) == ["exact", "avsl (scenario)", *MODELS[1:]]


def test_a_scenario_that_the_depots_sheet_overrules_says_so():
    source = tables([("Week", "Wait time (days)", 7)])
    source["Depots"]["Wait time (days)"] = 4
    assert (
        "Depots and Stocking go before a setting"
        in notes(planner.compare(source, settings=ALONE))["Week"]
    )


def test_the_plan_is_that_of_the_model_setting():
    report = planner.compare(tables(), settings={"Model": "vNext"})
    assert totals(report)["Against plan"]["vNext"] == 0
    assert notes(report)["vNext"].startswith("Your plan.")
    plan = proposed(tables(), settings={"Model": "vNext"})
    pd.testing.assert_frame_equal(report["Reorder points"], plan["Reorder points"])


def test_the_items_that_differ_most(report):
    def values(**settings):
        plan = proposed(tables(), settings=settings)["Reorder points"]
        return plan.groupby("Item")["Stock value"].sum()

    change = values(**SCENARIOS["Premium"]) - values()
    listed = report["DifferingItems"].query("Scenario == 'Premium'")
    assert list(listed["Item"]) == list(change.abs().sort_values(ascending=False).index)
    assert list(listed["Value against plan"]) == pytest.approx(list(change[listed["Item"]]))
    assert "exact" not in set(report["DifferingItems"]["Scenario"])


def test_a_short_simulation_warns_of_noise():
    source = tables(copies=4)
    assert "More years" in notes(planner.compare(source, settings={"Simulation years": 10}))


def test_without_prices_units_are_compared():
    source = tables()
    source["Items"] = source["Items"].drop(columns="Price")
    report = planner.compare(source)
    table = totals(report)
    assert table["Stock value"].isna().all()
    units = table["Mean on hand"]
    assert list(table["Against plan"]) == pytest.approx(list(units / units["exact"] - 1))
    drawn = [chart.series[0] for chart in report.sheets[0].charts]
    assert drawn == ["Mean on hand", "Mean on hand", "Max stock", "Max stock"]


def test_an_item_without_demand_can_be_compared():
    source = tables()
    source["Items"].loc[3] = ["Idle", 10, 5.0, 1]
    table = totals(planner.compare(source, items=["Idle"]))
    assert (table["Stock value"] == 0).all()
    assert table["Targets met"].isna().all()


def test_the_saved_sheet(report, tmp_path):
    replace(report, sheets=report.sheets[:1]).save(tmp_path / "out.xlsx")
    page = openpyxl.load_workbook(tmp_path / "out.xlsx")["Comparison"]
    assert [cell.value for cell in page["A"][:3]] == ["Scenario", "Current", "exact"]
    assert page["B3"].value == totals(report)["Total stock"]["exact"]
    assert len(page._charts) == 4


def test_points_that_touch_share_a_label(report):
    points = report["ComparisonPoints"].set_index("Scenario")["Label"]
    assert points["Current"] == " "
    assert any("Current" in label and "AVSL" in label for label in points)
    assert sorted(", ".join(points[points != " "]).split(", ")) == sorted(["Current", *MODELS])


def test_a_scenario_too_large_to_simulate_stays_blank(monkeypatch):
    monkeypatch.setattr(run, "MOST_CUSTOMERS", 10_000)
    report = planner.compare(tables([("Boom", "Demand scale", 10)]))
    assert list(totals(report).dropna(how="all").index) == list(MODELS)
    assert "Lower the setting Simulation years" in notes(report)["Boom"]
    with pytest.raises(planner.PlannerError, match="Lower the setting Simulation years"):
        planner.compare(tables(), settings={"Demand scale": 10})


@pytest.mark.parametrize("rule", ["given", "EOQ", "quantile"])
def test_the_current_row_is_what_simulating_the_current_points_gives(rule):
    settings = ALONE | {"Order quantity rule": rule, "Simulation years": 100}
    row = totals(planner.compare(small_tables(), settings=settings)).loc["Current"]
    rows = planner.simulate(small_tables(), current=True, settings=settings)["Simulation"]
    assert row["Mean on hand"] == pytest.approx(rows["Mean on hand"].sum(), rel=0.03)
    assert row["Mean on hand value"] == pytest.approx(rows["Mean on hand value"].sum(), rel=0.03)
    assert row["Missed"] == (rows["Verdict"] == "missed").sum() > 0


def test_under_a_goal_the_other_models_plan_each_part_and_say_so():
    source = synthetic(25)
    source["Items"]["Current reorder point"] = 3
    source["Scenarios"] = pd.DataFrame(
        {"Scenario": ["Leaner"], "Setting": "Overall target", "Value": "80%"}
    )
    settings = {"Goal": "overall", "Overall target": "90%", "Simulation years": 200}
    report = planner.compare(source, settings=settings)
    table = totals(report)
    assert list(table.index) == ["Current", "exact", "Leaner", "exact, each part", *MODELS[1:]]
    assert "Planned for each part, not for your Goal" in notes(report)["AVSL"]
    assert table["Service"]["exact"] == pytest.approx(0.9, abs=0.01)
    assert table["Stock value"]["Leaner"] < table["Stock value"]["exact"]
    for name, current in (("exact", False), ("Current", True)):
        alone = planner.simulate(source, current=current, settings=settings)
        expected = [
            alone["Simulation"]["Reorder point"].sum(),
            alone.totals["Promised service, over all customers"],
            alone.totals["Simulated service, over all customers"],
        ]
        found = table.loc[name, ["Total stock", "Service", "Simulated service"]]
        assert found.tolist() == pytest.approx(expected)


def test_demand_is_estimated_once_for_all_targets_and_once_for_the_thesis(monkeypatch):
    calls, real = [], build.make_forecast
    monkeypatch.setattr(build, "make_forecast", lambda *given: calls.append(1) or real(*given))
    monkeypatch.setattr(curves, "TARGETS", (0.8,))
    source = tables([("Premium", "Fill rate target", "99%"), ("Growth", "Demand scale", 2)])
    planner.compare(source, settings={"Demand estimate": "pooled", "Simulation years": 1})
    assert len(calls) == 2


def test_a_thesis_model_plans_on_the_contract_but_faces_the_real_lead_time(simulated):
    source = tables()
    source["Items"]["Actual lead time (days)"], source["Items"]["Lead time SD (days)"] = 200, 150
    planner.compare(source, settings={"Simulation years": 10})
    assert {(t.network.lead_time, t.network.lead_time_sd) for t, _ in simulated} == {(200, 150)}


def test_a_what_if_says_what_it_does_to_the_plan_and_what_a_new_plan_takes():
    source, delay = tables(), {"Supplier delay (days)": 60}
    report = planner.compare(source, what_if=delay, settings=ALONE)
    now, then = proposed(source).totals, proposed(source, delay).totals
    kept = planner.review(with_current(source), settings=delay).totals["Service now"]
    fall = round(100 * now["Expected service, over all orders"], 1) - round(100 * kept, 1)
    said = dict(report.headline)["What-if"]
    assert f"you keep the plan, service falls by {fall:.1f} points" in said
    assert f"stock value rises by {then['Stock value'] - now['Stock value']:,.0f}," in said
    assert said in " ".join(report["ComparisonNotes"]["Note"])
    with pytest.raises(planner.PlannerError, match="In the what-if, the goal 'budget' needs"):
        planner.compare(source, what_if={"Goal": "budget"})
