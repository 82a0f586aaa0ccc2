"""The example's depots and parts, and the true demand that its history is drawn from."""

from dataclasses import dataclass
from functools import cache
from math import exp, sqrt
from random import Random

DEPOTS = {  # days from the DC, and the share of the company's orders
    "Rotterdam": (1, 0.22),
    "Hamburg": (2, 0.19),
    "Lyon": (3, 0.15),
    "Milan": (3, 0.13),
    "Poznan": (3, 0.10),
    "Madrid": (4, 0.08),
    "Leeds": (5, 0.07),
    "Bergen": (8, 0.04),
}
DIRECT_SHARE = 0.02
_TRUCKS = ("E16", "E20", "E30", "D25", "D35", "D50", "D80", "R14", "R20", "P12")
_FAMILIES = (  # prefix, name, price, orders a year, usual order sizes, supplier's days
    ("FL", "Oil filter", 11, 42, (1, 1, 1, 2, 2, 4, 6), 14),
    ("FL", "Air filter", 26, 26, (1, 1, 1, 2, 2, 4), 14),
    ("FL", "Hydraulic filter", 38, 15, (1, 1, 1, 2, 3), 21),
    ("BR", "Brake shoe", 44, 12, (2, 2, 4), 28),
    ("BR", "Brake master cylinder", 165, 3, (1,), 35),
    ("BR", "Parking brake cable", 58, 3, (1, 1, 2), 28),
    ("HY", "Hose assembly", 47, 14, (1, 1, 2, 2, 3), 14),
    ("HY", "Seal kit, lift cylinder", 72, 8, (1, 1, 2), 21),
    ("HY", "Hydraulic pump", 940, 2, (1,), 56),
    ("HY", "Control valve", 1480, 1.1, (1,), 70),
    ("HY", "Tilt cylinder", 620, 1.3, (1, 1, 2), 63),
    ("MA", "Mast roller", 54, 7, (2, 2, 4, 4, 6), 35),
    ("MA", "Lift chain", 210, 4, (1, 2, 2), 42),
    ("MA", "Fork, 1200 mm", 330, 3, (2, 2, 2, 1), 49),
    ("DR", "Wheel bearing", 36, 8, (1, 2, 2, 4), 21),
    ("DR", "Solid tyre", 185, 13, (2, 2, 4), 28),
    ("DR", "Wheel bolt", 2.4, 6, (5, 6, 10, 12, 20), 21),
    ("DR", "Steer axle", 2900, 0.5, (1,), 98),
    ("DR", "Transmission", 6400, 0.4, (1,), 119),
    ("EL", "Work light, LED", 49, 9, (1, 1, 2), 42),
    ("EL", "Main contactor", 128, 4, (1,), 35),
    ("EL", "Motor controller", 1750, 1.2, (1,), 84),
    ("EL", "Display unit", 690, 1.2, (1,), 77),
    ("EL", "Wiring harness", 410, 0.7, (1,), 63),
    ("CA", "Seat with switch", 380, 2.5, (1,), 42),
    ("CA", "Windscreen", 295, 1, (1,), 35),
)
_PARTS_A_FAMILY = 9


@dataclass(frozen=True)
class Part:
    """`rates` holds the orders a year at each depot that has customers for the part."""

    code: str
    description: str
    price: float
    lead_time: int
    order_quantity: int
    sizes: tuple[int, ...]
    rates: dict[str, float]

    def units_a_year(self, depot: str | None = None) -> float:
        rate = self.rates.get(depot, 0.0) if depot else sum(self.rates.values())
        return rate * sum(self.sizes) / len(self.sizes)


@cache
def parts() -> tuple[Part, ...]:
    random = Random(2024)
    made = []
    for family, (prefix, name, price, rate, sizes, days) in enumerate(_FAMILIES):
        trucks = sorted(_TRUCKS, key=lambda _: random.random())[:_PARTS_A_FAMILY]
        for number, truck in enumerate(sorted(trucks)):
            orders, cost = (
                rate * _random_factor(random, 1.2),
                round(price * _random_factor(random, 0.4), 2),
            )
            shares = {
                depot: share * _random_factor(random, 0.9) for depot, (_, share) in DEPOTS.items()
            }
            shares |= {"DC": DIRECT_SHARE} if rate > 10 else {}
            total = sum(shares.values())
            units = orders * sum(sizes) / len(sizes)
            made.append(
                Part(
                    f"{prefix}-{1001 + 100 * family + number}",
                    f"{name}, {truck}",
                    cost,
                    7 * max(1, round(days * _random_factor(random, 0.3) / 7)),
                    round_lot(min(sqrt(2 * units * 50 / (0.25 * cost)), units / 3)),
                    sizes,
                    {depot: orders * share / total for depot, share in shares.items()},
                )
            )
    return tuple(made)


def round_lot(units: float) -> int:
    """The largest usual pack size that is at most `units`."""
    return max(lot for lot in (1, 2, 4, 6, 10, 12, 20, 24, 50, 100) if lot <= max(units, 1))


def _random_factor(random: Random, width: float) -> float:
    """A factor between exp(-width) and exp(width), uniform in its logarithm."""
    return exp(width * (2 * random.random() - 1))
