"""The costs that come with a plan, against the simulation and by hand."""

import math

import pytest

from planner.inputs.read import load
from planner.portfolio.today import todays_policies
from planner.workflows.costs import stock_costs
from planner.workflows.plan.solve import make_plan
from planner.workflows.simulate.run import simulate_policies
from tests.demand.histories import synthetic
from tests.simulation.tables import small_tables


@pytest.mark.parametrize("model", ["exact", "EVSL"])
def test_the_totals_are_those_of_a_simulation(model):
    plan = make_plan(load(synthetic(40), {"Model": model, "Simulation years": 400}))
    costs = stock_costs(plan.portfolio, plan.policies).sum()
    rows = simulate_policies(plan.portfolio, plan.policies).rows
    expected = rows[["Mean on hand", "Mean on hand value", "Holding cost", "Ordering cost"]].sum()
    assert costs.tolist() == pytest.approx(expected.tolist(), rel=0.01)


def test_todays_costs_by_hand_with_no_price_and_with_no_policy():
    data = load(small_tables(), {"Holding cost rate": "20%", "Order cost": 30})
    portfolio, policies, _ = todays_policies(make_plan(data).portfolio, data)
    costs = stock_costs(portfolio, [None, *policies[1:]]).set_axis(portfolio.locations["item"])
    on_shelf = math.exp(-60 / 365)
    expected = [on_shelf, 900 * on_shelf, 180 * on_shelf, 30]
    assert costs.loc["Pump"].iloc[0].tolist() == pytest.approx(expected, rel=1e-5)
    assert costs.loc["Filter"].isna().all(axis=None)
    assert costs.loc["Bolt"].iloc[0].isna().tolist() == [False, True, True, False]


def test_one_warehouse_pays_only_for_its_orders_to_the_supplier():
    tables = small_tables()
    del tables["Depots"], tables["Stocking"], tables["Demand"]["Depot"]
    plan = make_plan(load(tables, {"Demand estimate": "pooled"}), ["Pump"])
    orders = plan.portfolio.locations["orders_a_year"][0]
    costs = stock_costs(plan.portfolio, plan.policies)
    assert costs["ordering_cost"].tolist() == pytest.approx([50 * orders, 0])
