"""The thesis's equations as plain sums, to check the closed forms and tables of the models."""

import math

import numpy as np
from scipy.integrate import quad_vec
from scipy.stats import gamma, lognorm, norm


def cdf(x, mean, variance):
    variance = max(variance, 1e-10)
    return gamma.cdf(x, mean**2 / variance, scale=variance / mean)


def far(mean, variance):
    """A whole number beyond all the mass that matters."""
    return int(mean + 10 * math.sqrt(variance) + 30 * variance / mean + 3)


def chances(mean, variance):
    """(46) with α = 0.6, for 0, 1, 2 and so on."""
    return np.diff(cdf(np.arange(far(mean, variance)) + 0.4, mean, variance), prepend=0)


def loss(z):
    return norm.pdf(z) - z * norm.sf(z)


def second_loss(z):
    return ((z**2 + 1) * norm.sf(z) - z * norm.pdf(z)) / 2


class Plain:
    def __init__(self, network, options):
        self.network, self.options = network, options
        self.published = options.formulas == "published"
        self.rate, self.variance = [], []
        for depot in network.depots:
            sizes, weights = np.array(depot.sizes), np.array(depot.weights)
            centre = depot.mean_size if self.published else 0
            self.rate.append(depot.orders_per_day * depot.mean_size)
            self.variance.append(depot.orders_per_day * (weights @ (sizes - centre) ** 2))

    def batches(self, j, days, adjusted=False, sd=0):
        """(1), (2) or (22), and (3): the units kQ, and their probabilities."""
        quantity, longest = self.network.depots[j].order_quantity, days + 20 * sd
        k = np.arange(far(self.rate[j] * longest, self.variance[j] * longest) // quantity + 3)

        def delta(time):
            moments = self.rate[j] * time, self.variance[j] * time
            if adjusted:
                return cdf((k + 1) * quantity, *moments)
            return cdf(k[:, None] * quantity + np.arange(quantity), *moments).mean(axis=1)

        if not sd:
            return k * quantity, np.diff(delta(days), prepend=0)
        density = gamma((days / sd) ** 2, scale=sd**2 / days).pdf
        mixed = quad_vec(lambda time: delta(time) * density(time), 0, longest, epsabs=1e-7)[0]
        return k * quantity, np.diff(mixed, prepend=0)

    def order_variance(self, j, sd=0):
        """A depot's term of (5)."""
        units, mass = self.batches(j, self.network.lead_time, sd=sd)
        return mass @ (self.rate[j] * self.network.lead_time - units) ** 2

    def common_delay(self, dc_point):
        """(49) to (59)."""
        days, dc_quantity = self.network.lead_time, self.network.order_quantity
        total = 0
        for depot, rate, variance in zip(
            self.network.depots, self.rate, self.variance, strict=True
        ):
            quantity, sd = depot.order_quantity, math.sqrt(max(variance * days, 1e-10))
            reach = int(8 * sd / quantity) + 2
            away = (np.arange(-reach, reach) + rate * days // quantity) * quantity - rate * days
            bend = loss((away - quantity) / sd) + loss((away + quantity) / sd) - 2 * loss(away / sd)
            total += away**2 @ (sd / quantity * bend)
        sd, lot = math.sqrt(total), math.gcd(*(d.order_quantity for d in self.network.depots))
        low, high = ((dc_point + x - sum(self.rate) * days) / sd for x in (lot, dc_quantity))
        if lot == dc_quantity:
            short, prompt = sd * loss(high), norm.cdf(high)
        else:
            short = total / (dc_quantity - lot) * (second_loss(low) - second_loss(high))
            prompt = 1 - sd / (dc_quantity - lot) * (loss(low) - loss(high))
        prompt = min(max(prompt, 1e-12), 1 - 1e-12)
        mean, alpha = short / sum(self.rate), norm.ppf(prompt)
        spread = mean / loss(alpha)
        return mean, spread**2 * (1 - prompt) - alpha * spread * mean - mean**2

    def depot_delay(self, j, dc_point):
        """(20) to (30), one position of the DC at a time."""
        days, dc_quantity = self.network.lead_time, self.network.order_quantity
        quantity = self.network.depots[j].order_quantity
        others = [p for p in range(len(self.rate)) if p != j]
        other_rate = sum(self.rate[p] for p in others)
        units, mass = self.batches(j, days, adjusted=quantity > 10)
        own = mass @ units
        variance = sum(map(self.order_variance, others)) + mass @ (units - own) ** 2
        excess = chances(max(other_rate * days + own, 1e-12), variance)
        sums = np.zeros(2)
        if dc_point < 0:
            tau = -dc_point / 2 / sum(self.rate)
            backlog = (np.dot(*self.batches(j, tau)) / tau + other_rate) * days
            backlog *= days if self.published else 1
        top = dc_point + dc_quantity
        for x in range(dc_point + 1, max(top + 1, quantity if self.published else 0)):
            if x < 0:
                sums += [(1 + (x - dc_point) / backlog) ** power for power in (1, 2)]
            elif x < quantity:
                sums += 1
            else:
                zeta = np.arange(x - quantity + 1, len(excess))
                sums += [(1 - (x - quantity) / zeta) ** power @ excess[zeta] for power in (1, 2)]
        mean, second = days * sums[0] / dc_quantity, days**2 * sums[1] / dc_quantity
        return mean, max(second - (mean if self.published else mean**2), 0)

    def service(self, j, dc_point, point):
        """(11), (35) or (37)."""
        depot = self.network.depots[j]
        wait, quantity = depot.target.wait, depot.order_quantity
        delay, spread = self.depot_delay(j, dc_point) if wait else self.common_delay(dc_point)
        days = depot.lead_time + delay
        demand = self.rate[j] * days, self.variance[j] * days + self.rate[j] ** 2 * spread
        filled = fill_rate(point, quantity, depot.sizes, depot.weights, *demand)
        if not wait:
            return filled
        slack = wait - depot.lead_time
        in_time = self.delay_cdf(slack, delay, spread)
        if point < -1:
            extra = sum(k / self.rate[j] for k in range(1, -point)) / -point
            empty = -point / quantity
            in_time = (1 - empty) * in_time + empty * self.delay_cdf(slack - extra, delay, spread)
        return (1 - filled) * in_time + filled

    def delay_cdf(self, x, mean, variance):
        if self.options.delay_distribution == "gamma":
            return cdf(x, mean, variance)
        ratio = 1 + max(variance, 1e-10) / mean**2
        return lognorm.cdf(x, math.sqrt(math.log(ratio)), scale=mean / math.sqrt(ratio))


def fill_rate(point, quantity, sizes, weights, mean, variance):
    """(11) and (13)."""
    positions = np.arange(point + 1, point + quantity + 1)
    return sum(
        weight * cdf(positions[positions >= size] - size + 0.4, mean, variance).sum() / quantity
        for size, weight in zip(sizes, weights, strict=True)
    )
