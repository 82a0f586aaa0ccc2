"""On made-up portfolios with a known truth, the promise holds over all later order lines.

With so few items, chance alone moves the service achieved by most of a point.
"""

import pytest

from benchmarks.forecast_truths import TRUTHS, all_lines, make


@pytest.mark.parametrize("truth", TRUTHS)
def test_the_promise_holds(truth):
    row = all_lines(make(truth, 500), {})
    assert row["Achieved service"] == pytest.approx(row["Promised service"], abs=0.02)
    assert row["Promised service"] > 0.9
