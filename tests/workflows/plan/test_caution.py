"""What pooled caution costs, against two plain plans."""

import pytest

from planner.inputs.read import load
from planner.portfolio.build import build_portfolio
from planner.workflows.plan.caution import caution_figures
from planner.workflows.plan.solve import solve
from tests.demand.histories import synthetic


def compared(source, column="Stock value"):
    data, plain = (load(source, {"Order sizes": sizes}) for sizes in ("pooled", "observed"))
    pooled, observed = (solve(build_portfolio(one)) for one in (data, plain))
    assert caution_figures(plain, observed) == []
    with_it, without = pooled.rows[column].sum(), observed.rows[column].sum()
    names, values, _ = zip(*caution_figures(data, pooled), strict=True)
    return names, values, (without, with_it - without, with_it / without - 1)


def test_a_small_portfolio_is_compared_exactly():
    names, values, true = compared(synthetic())
    assert values == pytest.approx(true)
    assert not any("estimate" in name for name in names)


def test_a_large_portfolio_is_compared_on_a_sample_and_says_so():
    names, values, true = compared(synthetic(800))
    assert values[0] == pytest.approx(true[0], rel=0.03)
    assert all(name.endswith("(estimate)") for name in names)


def test_with_no_prices_the_cost_is_in_units():
    source = synthetic()
    del source["Items"]["Price"]
    names, values, true = compared(source, "Max stock")
    assert values == pytest.approx(true)
    assert names[0].startswith("Max stock")
