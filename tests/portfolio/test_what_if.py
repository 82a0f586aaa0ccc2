"""A what-if for one supplier or class is the same as editing those items' rows."""

import pandas as pd
import pytest

import planner
from planner.inputs.read import load
from planner.portfolio.build import build_portfolio
from planner.workflows.compare import curves
from tests.demand.histories import synthetic
from tests.simulation.tables import small_tables
from tests.workflows.proposals import proposed


def tables():
    source = small_tables()
    source["Items"]["Supplier"] = ["Acme", "Acme", "Bolts & Co", None]
    source["Items"]["Class"] = ["A", "B", "B", "B"]
    return source


def locations(**settings):
    named = {name.replace("_", " "): value for name, value in settings.items()}
    data = load(tables(), {"Demand estimate": "pooled", **named})
    return build_portfolio(data).locations


def test_only_the_items_of_the_supplier_and_the_class_change():
    usual = locations()
    changed = locations(
        What_if_supplier="acme", What_if_class="B", Supplier_delay=30, Demand_scale=2
    )
    is_pump = usual["item"] == "Pump"
    assert changed["lead_time"].equals(usual["lead_time"] + 30 * (is_pump & usual["is_dc"]))
    assert changed["orders_a_year"].tolist() == pytest.approx(
        usual["orders_a_year"] * (1 + is_pump)
    )


def test_days_are_never_taken_for_a_factor_unseen():
    with pytest.raises(planner.PlannerError, match="Supplier delay"):
        locations(Supplier_lead_time_scale="+30")
    problems = build_portfolio(load(tables(), {"Supplier lead time scale": 30})).problems
    assert any("30 times as long" in problem.message for problem in problems)


def test_a_supplier_that_no_item_has_is_refused():
    with pytest.raises(planner.PlannerError, match="did you mean 'Acme'"):
        locations(What_if_supplier="Acmee", Supplier_delay=30)


def test_compare_gives_the_service_of_an_unchanged_plan_and_of_a_new_one(monkeypatch):
    monkeypatch.setattr(curves, "TARGETS", (0.9,))
    rows = [("Late", "What-if supplier", "Acme"), ("Late", "Supplier delay (days)", "+30")]
    source = tables() | {"Scenarios": pd.DataFrame(rows, columns=["Scenario", "Setting", "Value"])}
    settings = {"Compare models": "no", "Simulation years": 5}
    report = planner.compare(source, settings=settings)
    table = report["Comparison"].set_index("Scenario")
    assert list(table.index) == ["Current", "exact", "Late"]
    assert "For its 2 items alone" in dict(report.headline)["Late"]

    edited, points = (
        tables(),
        proposed(tables())["Reorder points"].set_index(["Item", "Location"]),
    )
    edited["Items"].loc[:1, "Lead time (days)"] += 30
    for name, place in (("Items", "DC"), ("Stocking", edited["Stocking"]["Depot"])):
        keys = pd.MultiIndex.from_frame(edited[name][["Item"]].assign(Location=place))
        edited[name]["Current reorder point"] = points["Reorder point"][keys].to_numpy()
    totals = planner.review(edited).totals
    assert table["Service if not replanned"]["Late"] == pytest.approx(totals["Service now"])
    assert table["Stock value"]["Late"] == totals["Stock value"] > table["Stock value"]["exact"]


@pytest.mark.parametrize("change", [{"Supplier delay (days)": 90}, {"Depot lead time scale": 3}])
def test_a_what_if_for_one_supplier_leaves_the_forecast_of_the_others_as_it_is(change):
    source = synthetic(60)
    source["Items"]["Supplier"] = ["Acme", "Borg", "Cole"] * 20
    again = source["Demand"][::2]
    again = again.assign(Date=pd.to_datetime(again["Date"]) - pd.Timedelta(days=20))
    source["Demand"] = pd.concat([source["Demand"], again], ignore_index=True)  # orders cluster
    usual, changed = (
        build_portfolio(load(source, settings)).locations
        for settings in ({}, change | {"What-if supplier": "Acme"})
    )
    usual, changed = (
        one.groupby(["supplier", "item"])["orders_per_day"].sum() for one in (usual, changed)
    )
    assert set(usual[usual != changed].index.get_level_values("supplier")) == {"Acme"}
