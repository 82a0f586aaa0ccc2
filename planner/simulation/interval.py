"""A 95% interval for a service level, when late customers come in clumps."""

from functools import cache

from scipy.special import betaincinv, ndtri, stdtrit

from planner.simulation.mechanism import Integers

_TAIL = 0.025


def service_interval(customers: Integers, late: Integers, clump: float) -> tuple[float, float]:
    """Clopper and Pearson's interval, on the number of independent customers that these are worth.

    `customers` and `late` are counts for each replication. Their spread, over that of independent
    customers, says by how much to divide. With few late customers it says little, so `clump`, a
    guess at how many are late together, weighs in as one observation. With none late it decides.
    """
    total = int(customers.sum())
    if total == 0:
        return 0.0, 1.0
    share = int(late.sum()) / total
    residuals = late - share * customers
    spread = float((residuals * residuals).sum()) * len(late) / (len(late) - 1)
    inflation = max(1.0, (spread + clump) / (total * share * (1 - share) + 1))
    worth = total / inflation / _small_sample_factor(len(late))
    good, bad = worth * (1 - share), worth * share
    low = float(betaincinv(good, bad + 1, _TAIL)) if good else 0.0
    high = float(betaincinv(good + 1, bad, 1 - _TAIL)) if bad else 1.0
    return low, high


@cache
def _small_sample_factor(replications: int) -> float:
    """Allows for a spread that is itself estimated: (Student's t / the normal quantile)²."""
    return float(stdtrit(replications - 1, _TAIL) / ndtri(_TAIL)) ** 2
