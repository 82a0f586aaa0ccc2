"""The self-check: what it finds, what it may see, and that every figure follows it."""

from datetime import date
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit, logit

import planner
from planner.demand.correction import SelfCheck
from planner.demand.window import read_history
from planner.inputs.log import Log
from planner.inputs.read import load
from planner.parallel import Runner
from planner.workflows.plan import self_check as checking
from planner.workflows.plan.proposal import make_proposal
from planner.workflows.review.files import read_results
from planner.workflows.review.plan import plan_of
from planner.workflows.totals import totals
from tests.workflows.review.company import Results

SERVICE, OVERALL = "Expected service, over all orders", {"Goal": "overall"}


@cache
def company(growth=1.7, parts=30):
    """One warehouse over three years. In the last, each part sells `growth` times as often."""
    random, days = np.random.default_rng(3), pd.date_range("2023-01-01", "2025-12-31")
    orders = random.poisson(np.where(days.year == 2025, growth, 1) * 0.05, (parts, len(days)))
    item, day = (at.repeat(orders[orders > 0]) for at in orders.nonzero())
    codes = np.array([f"P{number}" for number in range(parts)])
    items = {"Item": codes, "Price": random.integers(5, 50, parts), "Lead time (days)": 40}
    settings = {"History start": days[0], "History end": days[-1], "Wait time (days)": 0}
    return {
        "Items": pd.DataFrame(items).assign(**{"Current reorder point": 3}),
        "Demand": pd.DataFrame({"Date": days[day], "Item": codes[item], "Quantity": 1}),
        "Settings": pd.DataFrame(settings.items(), columns=["Setting", "Value"]),
    }


def check_of(tables, **settings):
    data = load(tables, settings)
    return checking.self_check(data, read_history(data, Log()))


@pytest.mark.parametrize(
    ("achieved", "correction"),
    [(0.99, 0), (0.942, 0), (0.935, 0.16), (0.9, 0.75), (0.5, 1.5), (0.0, 1.5)],
)
def test_the_correction_is_downward_beyond_chance_and_limited(achieved, correction):
    assert SelfCheck(date.min, date.max, 1000, 0.95, achieved).correction == correction


def test_the_trial_is_a_backtest_of_the_last_year():
    check, plain = check_of(company()), OVERALL | {"Self-check": "no"}
    whole = planner.backtest(company(), settings=plain | {"Backtest split": "2025-01-01"})
    row = whole["Backtest"].iloc[0]
    assert (check.start, check.lines) == (date(2025, 1, 1), row["Order lines"])
    assert check.achieved == pytest.approx(row["Achieved service"], abs=0.01)
    assert check.achieved < 0.9 and check_of(company(0.9)).correction == 0


def test_too_few_lines_or_items_give_no_check():
    assert check_of(company(1.0, 12)) is None
    assert check_of(company(5.0, 8)) is None


def test_the_period_moves_twice_a_year():
    ends = pd.date_range("2025-01-31", periods=12, freq="ME").date
    periods = [checking.trial_period(date(2020, 1, 1), end) for end in ends]
    assert [periods.count(one) for one in dict.fromkeys(periods)] == [5, 6, 1]


def test_targets_limits_and_what_ifs_leave_the_check_alone():
    tables = company() | {"Items": company()["Items"].assign(**{"Min stock": 30, "Target": 0.99})}
    assert check_of(tables, **{"Demand scale": 2, "Overall target": 0.8}) == check_of(company())


def test_a_large_portfolio_is_sampled(monkeypatch):
    whole = check_of(company())
    monkeypatch.setattr(checking, "MOST_PAIRS", 18)
    part = check_of(company())
    assert part.is_sample and not whole.is_sample and 300 <= part.lines < 0.85 * whole.lines


def test_a_target_for_each_part_keeps_its_stock_and_promises_less():
    on, off = (planner.plan(company(), settings={"Self-check": flag}) for flag in ("yes", "no"))
    pd.testing.assert_frame_equal(on["Reorder points"], off["Reorder points"])
    lowered = expit(logit(off.totals[SERVICE]) - check_of(company()).correction)
    assert on.totals[SERVICE] == pytest.approx(lowered)
    assert on.totals["Service before the self-check"] == off.totals[SERVICE]


def test_an_overall_target_is_met_after_the_correction_and_its_cost_is_named():
    on, off = (make_proposal(load(company(), OVERALL | {"Self-check": f})) for f in ("yes", "no"))
    told, value = on.correction, totals(on.evaluation).stock_value
    assert off.correction is None and 0.95 <= told.service < 0.952
    assert told.model_service == pytest.approx(expit(logit(told.service) + told.check.correction))
    assert told.cost == pytest.approx(value - totals(off.evaluation).stock_value, rel=0.05)
    assert (
        f"{told.check.achieved:.1%}" in told.sentence() and f"{told.cost:,.0f}" in told.sentence()
    )
    one = make_proposal(load(company(), OVERALL), ["P0"])
    assert one.policy["reorder_point"].tolist() == on.policy["reorder_point"][:2].tolist()


def test_a_backtest_checks_itself_only_on_what_came_before_its_split():
    settings = OVERALL | {"Backtest split": "2025-01-01"}
    early = make_proposal(load(company(), OVERALL | {"History end": "2024-12-31"}))
    row = planner.backtest(company(), settings=settings)["Backtest"].iloc[0]
    assert early.correction.check.end == date(2024, 12, 31)
    assert row["Stock value"] == pytest.approx(totals(early.evaluation).stock_value)


def test_the_review_the_curve_and_the_stored_state_show_the_corrected_service(tmp_path):
    results, settings = Results(tmp_path / "results"), OVERALL | {"Review saving threshold": 0}
    review = results.review(company(), settings=settings, accept_all=True)
    shown = review.totals
    assert shown["Service if all is accepted"] == pytest.approx(0.95, abs=0.002)
    curve = planner.budget(company(), settings=settings)["Budget curve"]
    assert curve["Today"].dropna().iloc[0] == pytest.approx(shown["Service now"])
    assert curve["This plan"].dropna().iloc[0] == pytest.approx(shown[SERVICE])
    stored = plan_of(read_results(results.path).state, Runner()).totals
    assert stored.today.service == pytest.approx(shown["Service now"])
    assert stored.today.service == pytest.approx(stored.today.model_service * 0.809 / 0.95, 1e-3)
