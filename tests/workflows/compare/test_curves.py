"""The curves of stock against target and against wait."""

import numpy as np
import pandas as pd
import pytest

import planner
from planner.workflows.compare import curves as compare_curves
from planner.workflows.compare.curves import sample_weights
from tests.models.thesis.tables import tables
from tests.workflows.proposals import proposed

QUICK = {"Simulation years": 1, "Compare models": "no"}


@pytest.fixture(autouse=True)
def short_curves(monkeypatch):
    monkeypatch.setattr(compare_curves, "TARGETS", (0.8, 0.95, 0.99))
    monkeypatch.setattr(compare_curves, "WAITS", (0.0, 2.0, 21.0))


def planned_value(source, settings):
    return proposed(source, settings=settings)["Reorder points"]["Stock value"].sum()


@pytest.mark.parametrize(
    ("model", "sizes"), [("exact", "observed"), ("exact", "pooled"), ("AVSL", "pooled")]
)
def test_a_point_is_the_plan_with_that_setting(model, sizes):
    own = QUICK | {"Model": model, "Order sizes": sizes, "Wait time (days)": 6}
    report = planner.compare(tables(), settings=own)
    by_target = report["StockByTarget"].set_index("Target")
    by_wait = report["StockByWait"].set_index("Wait time (days)")
    for share in (0.8, 0.99):
        changed = own | {"Fill rate target": share, "Wait time target": share}
        assert by_target["Stock value"][share] == pytest.approx(planned_value(tables(), changed))
    for wait in (0, 2, 21):
        changed = own | {"Wait time (days)": wait}
        assert by_wait["Stock value"][wait] == pytest.approx(planned_value(tables(), changed))
    plan = pytest.approx(planned_value(tables(), own))
    assert by_target["The plan"].dropna().to_dict() == {0.95: plan}
    assert by_wait["The plan"].dropna().to_dict() == {6: plan}


def test_a_curve_replaces_the_depots_own_targets_but_stocks_no_unstocked_depot():
    mixed, plain = tables(), tables()
    for name in ("Fill rate target", "Wait time target"):
        mixed["Depots"][name] = [0.7, 0.98, 0]
        plain["Depots"][name] = [None, None, 0]
    found = planner.compare(mixed, settings=QUICK)["StockByTarget"].set_index("Target")
    assert "The plan" not in found
    assert found["Stock value"][0.95] == pytest.approx(planned_value(plain, {}))


def test_there_is_no_wait_curve_without_wait_time_depots():
    report = planner.compare(tables(), settings=QUICK | {"Slow mover limit (orders a year)": 0})
    assert [c.table for c in report.sheets[0].charts if c.kind == "curve"] == ["StockByTarget"]


def test_a_sampled_curve_says_so_and_is_close(monkeypatch):
    source = tables(copies=10)
    whole = planner.compare(source, settings=QUICK)
    monkeypatch.setattr(compare_curves, "SAMPLE", 15)
    sampled = planner.compare(source, settings=QUICK)
    expected = list(whole["StockByTarget"]["Stock value"])
    assert list(sampled["StockByTarget"]["Stock value"]) == pytest.approx(expected, rel=0.03)
    for report, says_so in ((whole, False), (sampled, True)):
        titles = [table.title for table in report.sheets[0].tables]
        assert any("estimated from 15 items" in title for title in titles) == says_so


@pytest.mark.parametrize("priced", [1.0, 0.5, 0.0])
@pytest.mark.parametrize("count", [501, 5000])
def test_the_sample_stands_for_a_skewed_portfolio(count, priced):
    rng = np.random.default_rng(count)
    price = np.where(rng.random(count) < priced, rng.lognormal(5, 2, count), np.nan)
    items = pd.DataFrame({"max_stock": rng.lognormal(2, 1.5, count).round(), "price": price})
    weights = sample_weights(items, [3] * count, 500)
    assert len(weights) == 500
    assert weights[items["max_stock"].idxmax()] == 1
    for amount in (items["max_stock"], items["max_stock"] * items["price"]):
        assert (amount * weights).sum() == pytest.approx(amount.sum(), rel=0.08)
