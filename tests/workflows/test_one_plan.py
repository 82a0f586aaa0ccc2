"""Today and the plan are the same figures on every sheet, and after the ERP has loaded the export.

The portfolios, goals and decisions are random and seeded. Today's stock value is also summed
straight from the input, so the sheets cannot agree on a wrong figure.
"""

import os

import numpy as np
import pandas as pd
import pytest

import planner
from planner.workflows.compare import curves
from tests.demand.histories import synthetic
from tests.workflows.proposals import proposed
from tests.workflows.review.company import CURRENT, Results, keyed, put

GOALS = ("each part", "overall", "each depot", "budget")
ROUNDS = int(os.environ.get("PLANNER_FUZZ_ROUNDS", 4))
"""The first four have each goal and each rule for quantities, and one has no depots."""
QUANTITY = "Order quantity"
FIGURES = (
    "Service: all orders that are in time",
    "Stock value: the most that is held",
    "Mean value on the shelf",
    "Holding and ordering, a year",
)


def random_company(random, depots):
    """Ten parts, the last two never ordered. Some reorder points are blank."""
    codes = [f"P{number}" for number in range(10)]

    def points(count, most):
        return pd.Series(random.integers(-1, most, count)).where(random.random(count) > 0.2)

    items = pd.DataFrame({"Item": codes, "Price": random.integers(1, 60, 10) ** 2})
    items["Lead time (days)"], items["On hand"] = random.integers(10, 90, 10), 3
    items[QUANTITY], items[CURRENT] = random.choice([1, 1, 4, 12], 10), points(10, 6)
    demand = pd.DataFrame(
        {
            "Date": pd.Timestamp("2024-01-01") + pd.to_timedelta(random.integers(0, 730, 90), "D"),
            "Item": [*codes[:8], *random.choice(codes[:8], 82, p=np.arange(1, 9) / 36)],
            "Quantity": random.choice([1, 1, 1, 2, 4], 90),
        }
    )
    if not depots:
        return {"Items": items, "Demand": demand}
    demand["Depot"] = random.choice([*depots, "DC"], 90)
    stocking = pd.DataFrame([(c, d) for c in codes for d in depots], columns=["Item", "Depot"])
    stocking[QUANTITY] = random.choice([1, 1, 3], len(stocking))
    stocking[CURRENT] = points(len(stocking), 3)
    stocking = stocking.sample(frac=0.7, random_state=random).reset_index(drop=True)
    far = pd.DataFrame({"Depot": depots, "Lead time (days)": [2, 9][: len(depots)]})
    return {"Items": items, "Demand": demand, "Depots": far, "Stocking": stocking}


def stock_value_by_hand(tables):
    """Price × (R + Q). A location with no order and no reorder point holds nothing."""
    rows = pd.concat([tables["Items"].assign(Depot=""), tables.get("Stocking")], ignore_index=True)
    demand = tables["Demand"]
    sold = {(item, "") for item in demand["Item"]}
    sold |= set(zip(demand["Item"], demand.get("Depot", demand["Item"]), strict=True))
    point, quantity = rows[CURRENT].fillna(-1), rows[QUANTITY].fillna(1)
    holds = (point >= 0) | np.array(
        [key in sold for key in zip(rows["Item"], rows["Depot"], strict=True)]
    )
    prices = rows["Item"].map(tables["Items"].set_index("Item")["Price"])
    return (prices * (point + quantity))[holds].sum()


def overview(report, column):
    return report["Overview"].set_index("Figure")[column][list(FIGURES)].tolist()


def close(service, *amounts):
    """Overview rounds each amount, and the review stores order sizes in single precision."""
    return [pytest.approx(service, abs=2e-6), *(pytest.approx(one, abs=1.01) for one in amounts)]


def load_into_erp(tables, export):
    for item, location, point, quantity in export.itertuples(index=False):
        put(tables, item, location, CURRENT, np.nan if pd.isna(point) else point)
        put(tables, item, location, QUANTITY, quantity)


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_every_command_shows_the_same_today_and_the_same_plan(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(curves, "TARGETS", (0.9,))
    random = np.random.default_rng(seed)
    tables = random_company(random, ["North", "South"][: (2, 2, 0)[seed % 3]])
    settings = {
        "Goal": GOALS[seed % 4],
        "Overall target": 0.9,
        "Stock budget": 2 * stock_value_by_hand(tables) + 20_000,
        "Order quantity rule": ("best", "given", "EOQ", "best", "given")[seed % 5],
        "Export negative values": random.choice(["keep", "zero", "blank"]),
        "Review saving threshold": random.choice([0, 300, 3000]),
        "Simulation years": 5,
    }
    results = Results(tmp_path / "results")
    first = results.review(tables, settings=settings)

    today = overview(first, "Today")
    assert today[1] == stock_value_by_hand(tables)
    alone = planner.plan(tables, settings=settings)
    assert alone["Overview"].equals(first["Overview"])
    proposal = alone.totals
    best = [proposal[name] for name in ("Expected service, over all orders", "Stock value")]
    assert [
        first.totals[name] for name in ("Expected service, over all orders", "Stock value")
    ] == best
    compared = planner.compare(tables, settings=settings)["Comparison"].set_index("Scenario")
    compared = compared[["Service", "Stock value", "Mean on hand value", "Cost a year"]]
    assert today == close(*compared.loc["Current"])
    assert best == close(*compared.loc["exact"][:2])
    curve = planner.budget(tables, settings=settings)["Budget curve"]
    for column, figures in (
        ("Today", today),
        ("This plan" if seed % 4 else "Plan for each part", best),
    ):
        assert figures[:2] == close(*curve[[column, "Stock value"]].dropna().iloc[0])
    change = first["OverviewChanges"].iloc[0]
    told = " ".join(
        planner.explain(tables, change["Item"].split(":")[0], settings=settings).sheets[0].lines
    )
    told = told.partition("Today's values hold")[2].partition(". ")[0]
    assert f"({change['Value today']:,.0f})" in told or "no stock" in told
    assert f"{change['Service today']:.1%}" in told or not change["Service today"]

    keys = list(keyed(first["Review"], "Proposed"))
    results.type({key: random.choice(["keep", "accept", "", "", "2", "-1"]) for key in keys})
    decided = results.review(tables, settings=settings)
    accepted = results.review(tables, settings=settings, accept_all=True)
    plan, totals = overview(accepted, "Plan"), accepted.totals
    assert overview(decided, "Plan") == plan != today
    for case in ("if all is accepted", "with your decisions"):
        assert plan[:2] == close(
            totals[f"Service {case}"], today[1] + totals[f"Value change {case}"]
        )
    trend = accepted["ReviewTrend"].iloc[-1]
    assert plan[:2] == close(trend["Service of the plan"], trend["Value of the plan"])
    assert today[:2] == close(trend["Service in force"], trend["Value in force"])

    load_into_erp(tables, results.export()["Export"])
    following = results.review(tables, settings=settings)
    assert plan[1] == stock_value_by_hand(tables)
    assert overview(following, "Today") == close(*plan)
    held = keyed(accepted["Moves"].rename(columns={"To": "Location"}), "Reorder point")
    loaded = keyed(following["Reorder points"].fillna({CURRENT: -1}), CURRENT)
    assert held.items() <= loaded.items()


def test_a_scenario_is_the_plan_with_that_setting(monkeypatch):
    """These settings also change the forecast, so the workbook's own cannot be reused."""
    monkeypatch.setattr(curves, "TARGETS", ())
    monkeypatch.setattr(curves, "WAITS", ())
    changes = {"Depot lead time scale": 3, "Slow mover limit": 4, "Order quantity rule": "EOQ"}
    rows = [(name, name, value) for name, value in changes.items()]
    tables = synthetic(40)
    tables["Scenarios"] = pd.DataFrame(rows, columns=["Scenario", "Setting", "Value"])
    settings = {"Simulation years": 1, "Compare models": "no", "Self-check": "no"}
    table = planner.compare(tables, settings=settings)["Comparison"].set_index("Scenario")
    for name, value in changes.items():
        totals = proposed(tables, settings | {name: value}).totals
        expected = totals["Expected service, over all orders"], totals["Stock value"]
        assert tuple(table.loc[name, ["Service", "Stock value"]]) == pytest.approx(expected)


def test_the_first_releases_totals_on_caution_are_worked_out_when_asked_for():
    tables = random_company(np.random.default_rng(1), [])
    totals = planner.plan(tables).totals
    observed = proposed(tables, {"Demand estimate": "observed"}).totals["Stock value"]
    assert "What pooled caution costs" not in list(totals)
    assert totals["Stock value with observed order sizes"] == observed
    assert totals["What pooled caution costs"] == totals["Stock value"] - observed
    assert totals.get("Caution, as a share of observed") == totals["Stock value"] / observed - 1
