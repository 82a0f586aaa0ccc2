"""The estimator's parts, against SciPy and plain sums."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from planner.demand.pooled.fitting import fit
from planner.demand.pooled.past import Past
from planner.demand.pooled.rates import _days_on_sale, steady_rate
from planner.demand.pooled.sizes import SizeEvidence, SizeParameters
from planner.demand.pooled.support import support
from planner.demand.window import read_history
from planner.inputs.log import Log
from planner.inputs.read import load
from tests.demand.histories import synthetic


def test_the_fit_finds_the_most_probable_parameters():
    sample = np.random.default_rng(1).gamma(4, 2.5, 300)

    def each(values):
        return stats.gamma.logpdf(sample, values[0], scale=values[1])

    def cost(logs):
        return logs @ logs / 2 - each(np.exp(logs)).sum()

    assert cost(np.log(fit(each, (1, 1)))) < optimize.minimize(cost, [0, 0]).fun + 0.2


def test_with_nothing_to_learn_from_the_fit_keeps_the_defaults():
    assert fit(lambda values: np.zeros(0), (3, 0.2)) == [3, 0.2]


@pytest.mark.parametrize("mean", [0.1, 2, 30, 500])
@pytest.mark.parametrize("variation", [1e-9, 0.05, 0.3])
def test_the_steady_rate_needs_the_stock_of_the_uncertain_one(mean, variation):
    """An arriving customer meets a gamma rate whose shape is one higher."""
    shape = 1 / variation
    needed = stats.nbinom.ppf(0.95, shape + 1, shape / (shape + mean))
    rate = steady_rate(*np.array([[mean / 30], [variation], [30], [1], [0.95]]))
    assert stats.poisson.ppf(0.95, rate[0] * 30) == pytest.approx(needed, abs=1, rel=0.07)


@pytest.mark.parametrize("shape", [0.7, 1.0, 3.5, 40.0])
def test_the_days_on_sale_are_those_of_the_integral(shape):
    least, most, odds = 200, 1000, 0.3 / 1000
    total, first, second = (
        (least / most) ** power
        + odds * integrate.quad(lambda d, p: (least / d) ** p, least, most, (power,))[0]
        for power in shape + np.arange(3)
    )
    found = _days_on_sale(np.array([shape]), np.array([least]), most, odds)
    assert np.ravel(found) == pytest.approx([least * total / first, second * total / first**2])


def test_the_short_list_of_sizes_follows_the_whole_mixture():
    past, _ = Past.of(read_history(load(synthetic()), Log()))
    evidence, pairs = SizeEvidence(past), np.arange(len(past.item))
    mixture = evidence.mixture(SizeParameters())
    listed = support(evidence, mixture, pairs, np.full(len(pairs), 0.95))
    ratios = []
    for pair in pairs.tolist():
        own = past.size[past.pair == pair]
        others = past.size[(past.item[past.pair] == past.item[pair]) & (past.pair != pair)]
        pack = evidence.pack[pair]
        sizes, weights = listed.size[listed.pair == pair], listed.weight[listed.pair == pair]
        grid = np.arange(pack, sizes[-1] + 1, pack)
        curve = stats.fisk.sf(
            grid + pack / 2, 1 / mixture.scale[pair], 0, np.exp(mixture.centre[pair])
        )
        true = mixture.own[pair] * (own[:, None] > grid).mean(axis=0) + mixture.curve[pair] * curve
        true += mixture.others[pair] * (others[:, None] > grid).sum(axis=0) / max(len(others), 1)
        found = weights @ (sizes[:, None] > grid)

        assert weights.sum() == pytest.approx(1)
        assert set(own) <= set(sizes) and len(set(sizes) - set(own)) <= 14
        tail = (true < 0.09) & (grid < sizes[-1])
        assert (found[tail] >= true[tail] - 1e-8).all()
        assert true[-1] <= 0.005 or sizes[-1] >= 5 * own.max()
        ratios.append(weights @ sizes / (pack * (1 + true[:-1].sum())))
    assert min(ratios) > 1 - 1e-6 and np.mean(ratios) < 1.03
