"""One item's supply chain, and the reorder points chosen for it. Times are in days."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from operator import lt, mul

DAYS_A_YEAR = 365.0
NO_STOCK = -1
"""The reorder point of a location that orders only when a customer is already waiting."""


def _check_not_negative(what: str, value: float) -> None:
    if not 0 <= value < math.inf:
        raise ValueError(f"{what} must be a number of at least 0, not {value}")


@dataclass(frozen=True, slots=True)
class Target:
    """The share of customer orders to be complete within `wait` days; a fill rate if that is 0."""

    share: float = 0.95
    wait: float = 0.0

    def __post_init__(self) -> None:
        if not 0 <= self.share < 1:
            raise ValueError(f"a target must be at least 0 and below 1 (100%), not {self.share}")
        _check_not_negative("the wait time", self.wait)

    @property
    def measure(self) -> str:
        return "wait time" if self.wait > 0 else "fill rate"


@dataclass(frozen=True, slots=True)
class Depot:
    """A location that serves customers, and orders multiples of `order_quantity` from the DC.

    `sizes` are order sizes, equally likely unless `weights` are given. They are stored as distinct
    sizes in rising order, with `weights` as their probabilities.
    """

    name: str
    orders_per_day: float
    sizes: Sequence[int] = (1,)
    lead_time: float = 0.0
    order_quantity: int = 1
    target: Target = Target()
    weights: Sequence[float] = ()
    fixed_reorder_point: int | None = None
    lowest_reorder_point: int | None = None
    highest_reorder_point: int | None = None

    def __post_init__(self) -> None:
        _check_not_negative("the order rate", self.orders_per_day)
        _check_not_negative("the lead time", self.lead_time)
        _store_quantities(self)
        sizes, weights = _distribution(self.sizes, self.weights)
        object.__setattr__(self, "sizes", sizes)
        object.__setattr__(self, "weights", weights)

    @property
    def mean_size(self) -> float:
        return float(sum(map(mul, self.sizes, self.weights)))

    @property
    def pack(self) -> int:
        """The largest factor that the order quantity and all order sizes share."""
        return math.gcd(self.order_quantity, *self.sizes)

    @property
    def lot(self) -> int:
        """The largest factor that all of this depot's orders to the DC share."""
        if all(size % self.order_quantity == 0 for size in self.sizes):
            return math.gcd(*self.sizes)
        return self.order_quantity


@dataclass(frozen=True, slots=True)
class Network:
    """An item's DC and depots. The supplier's lead time is gamma, or constant if its SD is 0."""

    depots: Sequence[Depot]
    lead_time: float
    order_quantity: int = 1
    lead_time_sd: float = 0.0
    fixed_reorder_point: int | None = None
    name: str = ""
    lowest_reorder_point: int | None = None
    highest_reorder_point: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "depots", tuple(self.depots))
        _check_not_negative("the lead time", self.lead_time)
        _check_not_negative("the lead time's SD", self.lead_time_sd)
        _store_quantities(self)
        if self.lead_time == 0 and self.lead_time_sd > 0:
            raise ValueError("a lead time of 0 cannot vary: its SD must be 0")
        if len({depot.name for depot in self.depots}) < len(self.depots):
            raise ValueError("each depot needs a name of its own")

    @property
    def pack(self) -> int:
        """The largest factor that the DC's order quantity and all orders of depots share."""
        lots = (depot.lot for depot in self.depots if depot.orders_per_day > 0)
        return math.gcd(self.order_quantity, *lots)


@dataclass(frozen=True, slots=True)
class Policy:
    """A model's reorder points for one network. The tuples follow the order of its depots.

    `service` is what the model expects against `targets`. These are the depots' own, unless the
    model cannot plan for them: vNext knows only fill rates, say. `notes` explain such cases.
    """

    dc_reorder_point: int
    reorder_points: tuple[int, ...]
    service: tuple[float, ...]
    targets: tuple[Target, ...]
    notes: tuple[str, ...]
    dc_note: str = ""

    @property
    def total_stock(self) -> int:
        """The sum of all reorder points, which the models minimise."""
        return self.dc_reorder_point + sum(self.reorder_points)


def _whole(what: str, value: float, least: int) -> int:
    if not least <= value < math.inf or value != int(value):
        raise ValueError(f"{what} must be a whole number of at least {least}, not {value}")
    return int(value)


def _store_quantities(location: Depot | Network) -> None:
    quantity = _whole("an order quantity", location.order_quantity, 1)
    object.__setattr__(location, "order_quantity", quantity)
    if location.fixed_reorder_point is not None:
        fixed = _whole("a fixed reorder point", location.fixed_reorder_point, -quantity)
        object.__setattr__(location, "fixed_reorder_point", fixed)


def _distribution(
    sizes: Sequence[int], weights: Sequence[float]
) -> tuple[tuple[int, ...], tuple[float, ...]]:
    if len(weights) not in (0, len(sizes)):
        raise ValueError("give one weight for each order size")
    if not _is_tidy(sizes, weights):
        sizes, weights = _tidied(sizes, weights)
    total = math.fsum(weights)
    if abs(total - 1) < 1e-12:  # a copy made with dataclasses.replace stays equal to its original
        return tuple(sizes), tuple(map(float, weights))
    return tuple(sizes), tuple([float(weight) / total for weight in weights])


def _is_tidy(sizes: Sequence[int], weights: Sequence[float]) -> bool:
    return (
        len(weights) > 0
        and set(map(type, sizes)) == {int}
        and all(map(lt, (0, *sizes), sizes))
        and min(weights) > 0
        and sum(weights) < math.inf
    )


def _tidied(sizes: Sequence[int], weights: Sequence[float]) -> tuple[list[int], list[float]]:
    """Distinct whole sizes in rising order, each with a weight above 0."""
    mass: dict[int, float] = {}
    for size, weight in zip(sizes, weights if len(weights) else [1.0] * len(sizes), strict=True):
        _check_not_negative("a weight", weight)
        if weight:
            whole = _whole("an order size", size, 1)
            mass[whole] = mass.get(whole, 0.0) + float(weight)
    if not mass:
        raise ValueError("give at least one order size")
    distinct = sorted(mass)
    return distinct, [mass[size] for size in distinct]
