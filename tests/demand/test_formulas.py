"""The estimate's parts, against SciPy and plain sums."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from planner.demand.past import Past
from planner.demand.pooled.learning import examples, learn_by_month
from planner.demand.pooled.margin import LeadTimeDemand, margin, shared_out
from planner.demand.pooled.months import months_of
from planner.demand.pooled.parts import LeadTimes, parts_of
from planner.demand.pooled.sizes import sizes_of
from planner.demand.pooled.spacing import clustering, dispersion
from planner.demand.pooled.support import SizeCounts, support
from planner.demand.window import read_history
from planner.inputs.log import Log
from planner.inputs.read import load
from tests.demand.histories import DAYS, monthly, steady, synthetic, tables


def past_and_parts(source):
    data = load(source)
    history = read_history(data, Log())
    past, numbering = Past.of(history, pd.Index(sorted(data.depots["depot"])))
    return past, parts_of(data, history, LeadTimes(*[data.items["lead_time"]] * 2), numbering.items)


def test_learning_finds_the_most_probable_parameters_from_earlier_months_alone():
    sample = np.random.default_rng(1).gamma(4, 2.5, 1200)

    def learnt(sample):
        def each(values, part):
            return stats.gamma.logpdf(sample[part], values[0], scale=values[1])

        return learn_by_month(each, np.arange(1200) // 200, 7, (2, 2))

    def cost(logs):
        return -stats.gamma.logpdf(sample, np.exp(logs[0]), scale=np.exp(logs[1])).sum()

    rows = learnt(sample)
    assert rows[0].tolist() == [2, 2]
    assert rows[-1] == pytest.approx(np.exp(optimize.minimize(cost, [0, 0]).x), rel=0.06)
    assert (learnt(np.append(sample[:1000], sample[1000:] * 9))[:6] == rows[:6]).all()


def factor(orders, variation=0.0, clustering=1.0, dispersion=1.0, size_variation=0.0, lot=0.0):
    figures = orders, variation, clustering, dispersion, size_variation, 0.0, lot
    return margin(LeadTimeDemand(*np.array(figures)[:, None]), np.array([0.95]))[0]


@pytest.mark.parametrize("mean", [0.1, 2, 30, 500])
@pytest.mark.parametrize("variation", [1e-9, 0.05, 0.3])
def test_the_planned_rate_needs_the_stock_of_the_uncertain_one(mean, variation):
    """An arriving customer meets a gamma rate whose shape is one higher."""
    shape = 1 / variation
    needed = stats.nbinom.ppf(0.95, shape + 1, shape / (shape + mean))
    planned = stats.poisson.ppf(0.95, mean * factor(mean, variation))
    assert planned == pytest.approx(needed, abs=1, rel=0.07)


@pytest.mark.parametrize("chance", [0.5, 0.9])
def test_the_planned_rate_needs_the_stock_of_regular_orders(chance):
    mean = 30 * chance
    planned = stats.poisson.ppf(0.95, mean * factor(mean, dispersion=1 - chance))
    assert planned == pytest.approx(stats.binom.ppf(0.95, 30, chance), abs=1)


def test_the_planned_rate_allows_for_lumpy_sizes():
    """Sizes are exponential, so the demand of n orders is gamma."""
    count = np.arange(400)

    def stock(chances):
        return optimize.brentq(lambda s: chances @ stats.gamma.cdf(s, count + 1) - 0.95, 1, 500)

    needed = stock(stats.nbinom.pmf(count, 21, 20 / 60))
    lumpy, plain = (
        stock(stats.poisson.pmf(count, 40 * factor(40, 0.05, size_variation=v))) for v in (1, 0)
    )
    assert lumpy == pytest.approx(needed, rel=0.02) and plain > lumpy


def test_a_large_order_quantity_leaves_little_to_the_margin():
    assert factor(20, dispersion=0.1) < 0.85 < 0.95 < factor(20, dispersion=0.1, lot=100)


def test_sharing_out_the_margin_keeps_the_load_on_the_dc():
    factors, known = np.array([0.5, 1.2, 3, 3, 2]), np.array([0.5, 0.7, 0.1, 1, 0])
    at_pairs, elsewhere = shared_out(factors, known)
    assert at_pairs * known + elsewhere * (1 - known) == pytest.approx(factors)
    assert (at_pairs <= 3 * factors + 1e-9).all() and elsewhere[1] == pytest.approx(1)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (lambda n: steady([1] * 60, f"S{n}", seed=n), (1, 1)),
        (lambda n: steady([1] * 40, f"S{n}", first=DAYS - 800, seed=n), (1, 1)),
        (lambda n: monthly([1] * 60, f"S{n}", seed=n), (1 - 16 / 33, 0)),
    ],
    ids=["at random", "launched", "one a month"],
)
def test_clustering_and_dispersion_are_those_of_the_process(lines, expected):
    past, parts = past_and_parts(tables([line for n in range(60) for line in lines(n)]))
    months, one_class = months_of(past, parts), np.zeros(past.items, int)
    ratios = clustering(past, months, parts.window), dispersion(months)
    found = [[r.through(month, one_class) for month in range(60)][-1].mean() for r in ratios]
    assert found == pytest.approx(expected, abs=0.08)


def test_the_short_list_of_sizes_follows_the_whole_mixture():
    past, parts = past_and_parts(synthetic())
    last = np.full(past.items, past.months - 1)
    estimate = sizes_of(past, examples(past, parts.sampled), parts.price_score, last)
    past, mixture, pairs = estimate.past, estimate.mixture, np.arange(len(past.item))
    listed = support(SizeCounts.of(estimate), pairs, np.full(len(pairs), 0.95))
    ratios = []
    for pair in pairs.tolist():
        own = past.size[past.pair == pair]
        others = past.size[(past.order_item == past.item[pair]) & (past.pair != pair)]
        pack = estimate.pack[pair]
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
        assert true[-1] <= 0.01 or sizes[-1] >= 5 * own.max()
        ratios.append(weights @ sizes / (pack * (1 + true[:-1].sum())))
    assert min(ratios) > 1 - 1e-6 and np.mean(ratios) < 1.03
