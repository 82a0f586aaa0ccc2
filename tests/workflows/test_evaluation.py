"""The service and the costs of a policy, against closed forms and the simulation."""

import math

import pandas as pd
import pytest

from planner.inputs.read import load
from planner.models import exact
from planner.portfolio.networks import LocationTable, networks_of
from planner.portfolio.policy import today
from planner.problems import PlannerError
from planner.settings import Settings
from planner.workflows import totals as sums
from planner.workflows.evaluation import evaluate, reusing, with_service
from planner.workflows.plan.proposal import make_proposal
from planner.workflows.simulate.run import simulate_policy
from planner.workflows.totals import total_of, totals
from tests.demand.histories import synthetic
from tests.simulation.tables import small_tables

COSTS = ["mean_on_hand", "mean_value", "holding_cost", "ordering_cost"]


def table(rate=0.01, lead_time=30, **more):
    """A DC, a shop with a target of 70%, and a depot with no demand."""
    locations = pd.DataFrame(
        {
            "item": "A",
            "location": ["DC", "Shop", "Idle"],
            "is_dc": [True, False, False],
            "lead_time": [lead_time, 0, 0],
            "lead_time_sd": 0.0,
            "order_interval": 0.0,
            "order_quantity": 1,
            "orders_per_day": [math.nan, rate, 0],
            "sizes": [(1,)] * 3,
            "weights": [(1.0,)] * 3,
            "share": [0, 0.7, 0.95],
            "wait": 0.0,
            **more,
        }
    )
    return LocationTable(networks_of(locations), locations, Settings())


def policy(*points, **more):
    return pd.DataFrame({"reorder_point": list(map(float, points)), "order_quantity": 1, **more})


def test_from_minus_one_up_the_service_is_exact():
    found = with_service(table(), policy(0, -1, -1))
    expected = [math.nan, math.exp(-0.3), math.nan]
    assert found["service"].tolist() == pytest.approx(expected, abs=1e-6, nan_ok=True)
    assert not found[["missed", "simulated"]].any(axis=None)
    assert with_service(table(), policy(-1, -1, -1))["missed"].tolist() == [False, True, False]


def test_below_minus_one_it_is_simulated():
    """The position is -1, 0, 1 or 2, and deliveries take no time."""
    shop = with_service(table(0.1, 0), policy(-2, -1, -1, order_quantity=[4, 1, 1])).iloc[1]
    assert shop["service"] == pytest.approx(0.75, abs=0.01)
    assert (shop["missed"], shop["simulated"]) == (False, True)


def test_it_is_judged_by_the_policys_targets_and_not_bound_by_the_proposals_limits():
    limits = {
        "lowest_reorder_point": [None, 5.0, None],
        "highest_reorder_point": [-1.0, None, None],
    }
    shop = with_service(table(**limits), policy(0, -1, -1, model_target=0.95, model_wait=20)).iloc[
        1
    ]
    assert (shop["service"], shop["missed"]) == (pytest.approx(math.exp(-0.1), abs=1e-6), True)


@pytest.mark.parametrize("points", [(math.nan,) * 3, (-2, -1, -1)])
def test_no_policy_and_an_impossible_one_have_no_service(points):
    assert with_service(table(), policy(*points))["service"].isna().all()


def test_a_known_service_is_reused_only_where_the_whole_item_is_the_same():
    known = with_service(table(), policy(0, -1, -1))
    assert reusing(table().locations, policy(0, -1, -1), known).equals(known)
    for other in (policy(1, -1, -1), policy(0, -1, -1, order_quantity=[2, 1, 1])):
        assert reusing(table().locations, other, known)["service"].isna().all()


def test_a_bug_is_not_passed_off_as_an_unknown_service(monkeypatch):
    monkeypatch.setattr(exact, "optimise_many", lambda networks: 1 / 0)
    with pytest.raises(PlannerError, match="bug in planner"):
        with_service(table(), policy(0, -1, -1))


def test_totals_weigh_by_orders_or_by_money_and_skip_what_is_unknown():
    rows = pd.DataFrame(
        {
            "item": ["A", "A", "B", "C"],
            "orders_a_year": [4, 3, 1, 9],
            "units_a_year": [4, 3, 1, 9],
            "price": [1, 1, 6, 1],
            "service": [math.nan, 1.0, 0.0, math.nan],
            "max_stock": [2, 0, 0, 0],
        }
    )
    whole = totals(rows)
    assert (whole.service, whole.service_by_value, whole.not_stocked) == (0.75, 1 / 3, 1)
    assert math.isnan(totals(rows[3:]).service)
    assert total_of(totals(rows, "item"), [1, 3, 1]).service == 0.5


@pytest.mark.parametrize("model", ["exact", "EVSL"])
def test_the_costs_are_those_of_a_simulation(model):
    proposal = make_proposal(load(synthetic(40), {"Model": model, "Simulation years": 400}))
    rows = simulate_policy(proposal.portfolio, proposal.policy).rows
    expected = rows[["Mean on hand", "Mean on hand value", "Holding cost", "Ordering cost"]].sum()
    assert proposal.evaluation[COSTS].sum().tolist() == pytest.approx(expected.tolist(), rel=0.01)


def test_todays_costs_by_hand_with_no_price_and_with_no_policy():
    data = load(small_tables(), {"Holding cost rate": "20%", "Order cost": 30})
    portfolio = make_proposal(data).portfolio
    now = today(portfolio.locations)
    now.loc[portfolio.locations["item"] == "Filter", "reorder_point"] = math.nan
    costs = evaluate(portfolio, now).set_index("item")[COSTS]
    on_shelf = math.exp(-60 / 365)
    expected = [on_shelf, 900 * on_shelf, 180 * on_shelf, 30]
    assert costs.loc["Pump"].iloc[0].tolist() == pytest.approx(expected, rel=1e-5)
    assert costs.loc["Filter"].isna().all(axis=None)
    assert costs.loc["Bolt"].iloc[0].isna().tolist() == [False, True, True, False]


def test_one_warehouse_pays_only_for_its_orders_to_the_supplier():
    tables = small_tables()
    del tables["Depots"], tables["Stocking"], tables["Demand"]["Depot"]
    rows = make_proposal(load(tables, {"Demand estimate": "pooled"}), ["Pump"]).evaluation
    assert rows["ordering_cost"].tolist() == pytest.approx([50 * rows["orders_a_year"][0], 0])


@pytest.mark.parametrize(("shipment_cost", "at_depot"), [(None, 30), (0, 0), (7, 7)])
def test_a_line_to_a_depot_costs_shipment_cost_or_else_order_cost(shipment_cost, at_depot):
    """The pump sells once a year, which makes one line to its depot and one to the supplier."""
    data = load(small_tables(), {"Order cost": 30, "Shipment cost": shipment_cost})
    rows = make_proposal(data, ["Pump"]).evaluation
    assert rows["ordering_cost"].tolist() == pytest.approx([30, at_depot])


def test_totals_by_depot_are_the_same_when_summed_a_few_depots_at_a_time(monkeypatch):
    plan = make_proposal(load(small_tables(), {"Demand estimate": "pooled"}))
    whole = sums.totals(sums.by_depot(plan.portfolio, plan.evaluation), "location")
    assert len(plan.portfolio.first_orders) > 1
    monkeypatch.setattr(sums, "_MOST_ROWS", 1)
    pieces = sums.depot_totals(plan.portfolio, plan.evaluation)
    names = ["orders", "model_service", "stock_value", "cost"]
    pd.testing.assert_frame_equal(pieces.loc[whole.index, names], whole[names])
