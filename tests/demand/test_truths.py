"""On made-up portfolios with a known truth, the promise holds over all later order lines."""

import pytest

from benchmarks.forecast_truths import TRUTHS, all_lines, make


@pytest.mark.parametrize("truth", TRUTHS)
def test_the_promise_holds(truth):
    row = all_lines(make(truth, 600), {})
    assert row["Achieved service"] == pytest.approx(row["Promised service"], abs=0.015)
    assert row["Promised service"] > 0.9
