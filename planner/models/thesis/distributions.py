"""The standard distributions that the models fit to a mean and a variance (section 4.4.1)."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammainc, ndtr

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

LEAST_VARIANCE = 1e-10
"""Stands in for a variance of zero or less, as in the thesis."""
NEGLIGIBLE = 1e-12
"""A mean below this is zero, and a probability is kept this far from 0 and 1."""


def gamma_cdf(x: Floats, mean: Floats, variance: Floats) -> Floats:
    """Pr(X ≤ x) for a gamma X, fitted by (42) and (43). A mean of zero makes X zero."""
    positive = np.maximum(mean, NEGLIGIBLE)
    rate = positive / np.maximum(variance, LEAST_VARIANCE)
    below = gammainc(positive * rate, np.maximum(x, 0) * rate)
    return np.where(mean < NEGLIGIBLE, x >= 0, np.minimum(below, 1))


def lognormal_cdf(x: Floats, mean: Floats, variance: Floats) -> Floats:
    """Pr(X ≤ x) for a lognormal X, fitted by (44) and (45). A mean of zero makes X zero."""
    positive = np.maximum(mean, NEGLIGIBLE)
    log_variance = np.log1p(np.maximum(variance, LEAST_VARIANCE) / positive**2)
    log_ratio = np.log(np.maximum(x, NEGLIGIBLE) / positive)
    below = ndtr((log_ratio + log_variance / 2) / np.sqrt(log_variance))
    return np.where(mean < NEGLIGIBLE, x >= 0, below * (x > 0))


def gamma_ceiling(mean: Floats, variance: Floats, risk: Floats | float) -> Floats:
    """A value that a gamma variable exceeds with probability at most `risk` (Chernoff's bound)."""
    variance = np.maximum(variance, LEAST_VARIANCE) * (mean >= NEGLIGIBLE)
    exponent = -np.log(risk)
    scale = variance / np.maximum(mean, NEGLIGIBLE)
    return mean + np.sqrt(2 * variance * exponent) + scale * exponent


def gamma_nodes(mean: float, sd: float, count: int) -> tuple[Floats, Floats]:
    """Points and weights of Gaussian quadrature over a gamma density, by Golub and Welsch."""
    shape, index = (mean / sd) ** 2, np.arange(count)
    beside = np.sqrt(index[1:] * (index[1:] - 1 + shape))
    points, vectors = np.linalg.eigh(np.diag(2 * index + shape) + np.diag(beside, -1))
    return points * mean / shape, vectors[0] ** 2


def normal_loss(z: Floats) -> Floats:
    """G(z) = E[(Z - z)⁺] for a standard normal Z, as in (51)."""
    return _normal_density(z) - z * ndtr(-z)


def second_normal_loss(z: Floats) -> Floats:
    """H(z), the integral of G from z upwards, as in (50)."""
    return ((z * z + 1) * ndtr(-z) - z * _normal_density(z)) / 2


def _normal_density(z: Floats) -> Floats:
    return np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
