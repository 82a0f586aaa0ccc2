"""Seasons and trends: planned for where other periods bear them out, and not otherwise."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import planner
from planner.demand.pooled import demand
from planner.inputs.read import load
from planner.portfolio.build import build_portfolio
from tests.demand.histories import DAYS, START, monthly, portfolio, steady, tables


def summers(count, item="A", years=5, seed=0):
    """This many orders in each June to August."""
    spans = ((year * 365 + 152, year * 365 + 243, 9 * seed + year) for year in range(years))
    return [line for span in spans for line in steady([1] * count, item, "W01", *span)]


def on(end, source):
    """Item A's orders a year, as planned for and as shown, and its note."""
    result = portfolio(source, ["A"], **{"History end": end})
    row = result.locations.iloc[1]
    return result.networks[0].depots[0].orders_per_day * 365, row["orders_a_year"], row["note"]


def test_a_seasonal_part_is_planned_for_the_coming_lead_time_and_says_so():
    source = tables(summers(42))
    before, after = on("2025-05-31", source), on("2025-09-30", source)
    assert 145 < before[0] < 220 and after[0] < 20
    assert (before[1], after[1]) == pytest.approx((42, 42), rel=0.1)
    assert all(note.startswith("Seasonal: busiest in") for *_, note in (before, after))


def test_stock_is_raised_a_lead_time_before_the_season():
    soon, late = (on("2025-03-31", tables(summers(42), lead_time=days))[0] for days in (14, 120))
    assert soon < 20 and late > 100


def test_a_plan_that_must_stand_for_a_year_is_ready_for_the_season():
    data = replace(load(tables(summers(42))), plan_days=365)
    assert build_portfolio(data).networks[0].depots[0].orders_per_day * 365 > 145


def test_slow_parts_get_the_season_that_they_show_together():
    lines = summers(1) + [line for n in range(60) for line in summers(1, f"S{n}", seed=n + 1)]
    source = tables(lines + steady([1] * 300, "Flat"))
    before, after = on("2025-05-31", source), on("2025-09-30", source)
    assert before[0] > 2 > 0.5 > after[0] and "like your other items" in after[2]
    assert portfolio(source, ["Flat"]).locations["note"][1] == ""


def test_monthly_totals_have_their_season_in_the_sizes():
    month = pd.date_range(START, periods=60, freq="MS").month
    source = tables(
        monthly(np.random.default_rng(1).poisson(np.where(month.isin([6, 7, 8]), 90, 20)))
    )
    for end, size in (("2025-05-31", 90), ("2025-09-30", 20)):
        result = portfolio(source, **{"History end": end})
        assert result.networks[0].depots[0].mean_size == pytest.approx(size, rel=0.2)
        assert result.locations["units_a_year"][1] == pytest.approx(450, rel=0.1)


@pytest.mark.parametrize(
    "lines",
    [
        summers(42, years=1),
        [line for n in range(5) for line in steady([1] * 40, first=n * 430, last=n * 430 + 60)],
        steady([1] * 200, first=DAYS - 600),
    ],
    ids=["one summer", "bursts in other months each year", "launched"],
)
def test_what_other_years_do_not_bear_out_is_no_season(lines):
    assert "Seasonal" not in on("2025-12-31", tables(lines))[2]


def test_steady_parts_seldom_get_a_season_or_a_trend():
    lines = [line for n in range(300) for line in steady([1] * (10 + n), f"S{n}", seed=n)]
    assert portfolio(tables(lines)).locations["note"].str.contains("Seasonal|has been").sum() <= 3


@pytest.mark.parametrize(("growth", "word"), [(1.5, "ris"), (0.7, "been falling")])
def test_a_trend_is_planned_for_and_named(growth, word):
    daily = 0.3 * growth ** ((np.arange(DAYS) - DAYS) / 365)
    days = np.arange(DAYS).repeat(np.random.default_rng(1).poisson(daily))
    _, shown, note = on("2025-12-31", tables([(n, "A", "W01", 1) for n in days]))
    assert shown == pytest.approx(0.3 * 365, rel=0.2)
    assert f"Demand has {word}" in note


def test_the_planned_rate_is_that_of_the_middle_of_the_lead_time(monkeypatch):
    """Growing by half a year, a part sells 1.22 times as much half a year from now."""
    monkeypatch.setattr(demand, "margin", lambda moments, _: np.ones(len(moments.orders)))
    daily = 0.5 * 1.5 ** ((np.arange(DAYS) - DAYS) / 365)
    days = np.arange(DAYS).repeat(np.random.default_rng(1).poisson(daily))
    lines = [(n, "A", "W01", 1) for n in days]
    planned, shown, _ = on("2025-12-31", tables(lines, lead_time=362))
    assert planned / shown == pytest.approx(1.5**0.5, abs=0.05)


def test_an_overall_goal_weighs_a_part_by_the_season_that_it_is_planned_for():
    """In winter the steady parts have nearly all the orders, so they must get nearly the target."""
    lines = [line for n in range(4) for line in summers(150, f"S{n}", seed=n)]
    lines += [line for n in range(12) for line in steady([1] * 150, f"F{n}", seed=n)]
    settings = {"Goal": "overall", "History end": "2025-10-31", "Self-check": "no"}
    report = planner.plan(tables(lines, lead_time=14), settings=settings)
    rows = report["Reorder points"].dropna(subset="Expected service")
    assert rows["Expected service"][rows["Item"].str.startswith("F")].mean() > 0.935
    weights = rows["Orders a year"] * rows["Season factor"]
    assert report.totals["Expected service, over all orders"] == pytest.approx(
        np.average(rows["Expected service"], weights=weights)
    )
