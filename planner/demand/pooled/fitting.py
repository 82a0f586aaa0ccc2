"""The parameters that predict the portfolio's own later orders best."""

from collections.abc import Callable, Sequence

import numpy as np

from planner.demand.pooled.past import Floats

_REACH = 6.0  # a parameter stays within a factor exp(6) of its default
_NUDGE = 1e-4
_STEPS = 20
_SETTLED = 0.1  # a gain in log-likelihood that no longer matters


def fit(log_likelihoods: Callable[[Floats], Floats], defaults: Sequence[float]) -> list[float]:
    """The most probable positive parameters, given each observation's log-likelihood.

    Each has a lognormal prior with its default as median and a factor e as spread, so a small
    portfolio stays near the defaults. The steps are Newton's, with the outer product of the
    observations' gradients for the curvature (Berndt, Hall, Hall and Hausman).
    """
    centre, unit = np.array(defaults, float), np.eye(len(defaults))

    def at(point: Floats) -> Floats:
        return log_likelihoods(centre * np.exp(point))

    point = np.zeros(len(centre))
    values = at(point)
    for _ in range(_STEPS):
        slopes = np.array([at(point + _NUDGE * axis) - values for axis in unit]) / _NUDGE
        step = np.linalg.solve(slopes @ slopes.T + unit, slopes.sum(axis=1) - point)
        step /= max(1.0, np.abs(step).max())
        for length in (1, 1 / 2, 1 / 4, 1 / 16):
            tried = (point + length * step).clip(-_REACH, _REACH)
            found = at(tried)
            gain = found.sum() - values.sum() - (tried @ tried - point @ point) / 2
            if gain > 0:
                point, values = tried, found
                break
        if not gain > _SETTLED:
            break
    return [float(f"{value:.4g}") for value in centre * np.exp(point)]
