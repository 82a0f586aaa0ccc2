"""Order interval (days), from its cells on Items and Depots to every workflow."""

import numpy as np
import pandas as pd
import pytest

import planner
from planner.inputs.read import load
from planner.workflows.plan.proposal import make_proposal
from planner.workflows.review.rows import planned_items
from planner.workflows.review.table import model_table, packed_demand
from tests.demand.histories import day, tables
from tests.workflows import company
from tests.workflows.proposals import proposed


def weekly(north=7, south=7, dc=14):
    source = company.tables()
    source["Depots"]["Order interval (days)"] = [north, south]
    source["Items"]["Order interval (days)"] = [dc, None, None]
    return source


def test_the_simulation_bears_out_the_promise_which_takes_more_stock():
    report = planner.simulate(weekly(), settings={"Simulation years": 3000})
    promised, simulated = (
        report.totals[f"{which} service, over all customers"] for which in ("Promised", "Simulated")
    )
    assert simulated == pytest.approx(promised, abs=0.006)
    assert report.totals["Stock value"] > proposed(company.tables()).totals["Stock value"]


def test_the_backtest_orders_on_the_order_days():
    source = tables([(50, "A", "North", 1), (211, "A", "North", 1)], days=300, lead_time=10)
    source["Items"] = source["Items"].assign(**{"Fixed reorder point": -1})
    source["Stocking"] = pd.DataFrame({"Item": ["A"], "Depot": "North", "Fixed reorder point": -1})
    source["Items"]["Order interval (days)"] = 20
    source["Depots"]["Order interval (days)"] = 7
    report = planner.backtest(source, settings={"Backtest split": day(200)})
    # The depot orders on day 217, and the DC on day 230. Delivery takes 10 + 3 days.
    assert report["Backtest misses"]["Days late"].tolist() == [230 + 13 - 211]


def test_explain_says_who_orders_when():
    lines = " ".join(planner.explain(weekly(), "000123").sheets[0].lines)
    assert "North, South order only every 7 days" in lines
    assert "DC orders only every 14 days" in lines


def test_a_stored_review_evaluates_the_same_network():

    proposal = make_proposal(load(weekly(south=np.nan)))
    network, (dc, *rows) = next(planned_items(proposal, *[proposal.evaluation] * 2))
    pairs = zip(rows, network.depots, strict=True)
    rows = [row._replace(demand=packed_demand(depot)) for row, depot in pairs]
    (stored,) = model_table([(dc, *rows)], proposal.portfolio.settings).networks
    assert stored.order_intervals == [14, 7, 0]
