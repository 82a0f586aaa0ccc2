"""The same answer next month."""

from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from benchmarks.forecast_truths import make
from planner.inputs.read import load
from planner.portfolio.build import build_portfolio
from tests.demand.histories import day, forecast_of, steady, tables


@cache
def company():
    return load(make("steady", 400, median=1), {"Backtest split": ""})


def networks_on(end, data=None):
    data = data or company()
    settings = replace(data.settings, history_end=np.datetime64(end).item())
    return {n.name: n for n in build_portfolio(replace(data, settings=settings)).networks}


@pytest.mark.parametrize("ends", [("2025-05-31", "2025-06-30"), ("2025-05-14", "2025-06-14")])
def test_most_parts_with_no_new_order_keep_their_figures_exactly(ends):
    demand = company().demand
    new = demand["item"][demand["date"].between(*ends, inclusive="right")]
    quiet = set(demand["item"][demand["date"] <= ends[0]]) - set(new)
    before, after = map(networks_on, ends)
    assert np.mean([before[item] != after[item] for item in quiet]) < 0.12
    assert all(before[item] != after[item] for item in new)


def test_a_month_of_outliers_for_some_parts_changes_no_other():
    data = company()
    demand = data.demand.copy()
    outlier = (demand["date"] >= "2025-12-01") & (demand["item"] < "P00200")
    demand.loc[outlier, "quantity"] *= 50
    before, after = (
        networks_on("2025-12-31"),
        networks_on("2025-12-31", replace(data, demand=demand)),
    )
    changed = {item for item in before if before[item] != after[item]}
    assert changed == set(demand["item"][outlier])


def test_a_long_silence_does_lower_the_rate():
    lines = steady([1] * 20, last=700)
    early, late = (forecast_of(tables(lines, days)).orders_a_year[0] for days in (730, 1461))
    assert late < early / 2.5


def test_a_rate_that_brushes_the_limit_keeps_its_measure_and_shows_why():
    lines = [(n, "A", "W01", 1) for n in range(180, 3650, 365)]
    lines += [line for n in range(40) for line in steady([1] * 10, f"S{n}", last=3650, seed=n)]
    slow = []
    for days in range(1900, 3000, 183):
        result = forecast_of(tables(lines, 3650), **{"History end": day(days)})
        assert result.orders_a_year[0] == pytest.approx(1, rel=0.25)
        slow.append(result.orders_a_year <= 1)
    flips = sum(before != after for before, after in pairwise(slow))
    assert flips[0] == 0 and flips.mean() < 0.6
