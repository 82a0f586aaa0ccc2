"""One item's supply chain, and the reorder points chosen for it. Times are in days."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import lru_cache
from operator import attrgetter, is_, lt, mul
from typing import Any

DAYS_A_YEAR = 365.0
NO_STOCK = -1
"""The reorder point of a location that orders only when a customer is already waiting."""
UNLIMITED = 1 << 60
"""The highest reorder point of a location that has no such limit."""


def check_type(name: str, value: object, kind: type, example: str = "") -> None:
    """Raise a TypeError that names the argument, unless `value` is a `kind`."""
    if not isinstance(value, kind):
        hint = f", such as {example}" if example else ""
        raise TypeError(f"{name} must be a {kind.__name__}{hint}, not {_shown(value)}")


def check_list(name: str, values: object) -> None:
    """Raise a TypeError that names the argument, unless `values` is a list or the like."""
    if type(values) is not tuple and (
        isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable)
    ):
        raise TypeError(f"{name} must be a list, not {_shown(values)}")


def whole_number(name: str, value: Any, least: int | None = None) -> int:
    """`value` as an int. Raises an error that names the argument if it is none, or too low."""
    low = -UNLIMITED if least is None else least
    if not _is_between(name, value, low, math.inf) or value != int(value):
        limit = "" if least is None else f" of at least {least}"
        raise ValueError(f"{name} must be a whole number{limit}, not {value}")
    return int(value)


def _is_between(name: str, value: Any, low: float, high: float) -> bool:
    try:
        return bool(low <= value < high)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a number, not {_shown(value)}") from None


def _check_not_negative(name: str, value: float) -> None:
    if not _is_between(name, value, 0, math.inf):
        raise ValueError(f"{name} must be a number of at least 0, not {value}")


def _shown(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 40 else f"a {type(value).__name__}"


@dataclass(frozen=True, slots=True)
class Target:
    """The share of customer orders to be complete within `wait` days; a fill rate if that is 0.

    >>> Target(0.95).measure, Target(0.9, wait=4).measure
    ('fill rate', 'wait time')
    """

    share: float = 0.95
    wait: float = 0.0

    def __post_init__(self) -> None:
        if not _is_between("a target's share", self.share, 0, 1):
            raise ValueError(
                f"a target's share must be at least 0 and below 1 (100%), not {self.share}"
            )
        _check_not_negative("the wait time", self.wait)

    @property
    def measure(self) -> str:
        return "wait time" if self.wait > 0 else "fill rate"


@dataclass(frozen=True, slots=True)
class Depot:
    """A location that serves customers, and orders multiples of `order_quantity` from the DC.

    `sizes` are order sizes, equally likely unless `weights` are given. They are stored as distinct
    sizes in rising order, with `weights` as their probabilities.

    A model chooses a reorder point from `lowest_reorder_point` to `highest_reorder_point`. Where
    the two cross, the lowest wins, and `fixed_reorder_point` wins over both.

    With an `order_interval` the depot orders only every so many days. With 0 it orders at any time.

    >>> north = Depot("North", 0.2, sizes=[1, 1, 1, 4], lead_time=3, target=Target(0.98))
    >>> north.sizes, north.weights
    ((1, 4), (0.75, 0.25))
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
    order_interval: float = 0.0

    def __post_init__(self) -> None:
        _check_not_negative("the order rate (orders_per_day)", self.orders_per_day)
        _check_not_negative("the lead time (lead_time)", self.lead_time)
        check_type("target", self.target, Target, "Target(0.95)")
        _check_not_negative("the order interval (order_interval)", self.order_interval)
        _store_quantities(self)
        sizes, weights = _distribution(self.sizes, self.weights)
        object.__setattr__(self, "sizes", sizes)
        object.__setattr__(self, "weights", weights)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickles without validating again, as depots go to worker processes in great numbers."""
        return _restored_depot, _DEPOT_VALUES(self)

    @property
    def mean_size(self) -> float:
        return float(sum(map(mul, self.sizes, self.weights)))

    @property
    def pack(self) -> int:
        """The largest factor that the order quantity and all order sizes share."""
        return 1 if self.order_quantity == 1 else math.gcd(self.order_quantity, *self.sizes)

    @property
    def lot(self) -> int:
        """The largest factor that all of this depot's orders to the DC share."""
        common = math.gcd(*self.sizes)
        return self.order_quantity if common % self.order_quantity else common


_DEPOT_VALUES = attrgetter(*(field.name for field in fields(Depot)))
_DEPOT_SETTERS = [getattr(Depot, field.name).__set__ for field in fields(Depot)]


def _restored_depot(*values: object) -> Depot:
    depot = object.__new__(Depot)
    for store, value in zip(_DEPOT_SETTERS, values, strict=True):
        store(depot, value)
    return depot


@dataclass(frozen=True, slots=True)
class Network:
    """An item's DC and depots. The supplier's lead time is gamma, or constant if its SD is 0.

    The order quantity, the order interval and the limits on the reorder point are the DC's.

    >>> depots = [Depot("North", 0.2, lead_time=3), Depot("South", 0.05, lead_time=5)]
    >>> network = Network(depots, lead_time=30, order_quantity=10, name="Oil filter")
    >>> [depot.name for depot in network.depots]
    ['North', 'South']
    """

    depots: Sequence[Depot]
    lead_time: float
    order_quantity: int = 1
    lead_time_sd: float = 0.0
    fixed_reorder_point: int | None = None
    name: str = ""
    lowest_reorder_point: int | None = None
    highest_reorder_point: int | None = None
    order_interval: float = 0.0

    def __post_init__(self) -> None:
        check_list("depots", self.depots)
        object.__setattr__(self, "depots", tuple(self.depots))
        for depot in self.depots:
            check_type("each of depots", depot, Depot)
        _check_not_negative("the lead time (lead_time)", self.lead_time)
        _check_not_negative("the lead time's SD (lead_time_sd)", self.lead_time_sd)
        _check_not_negative("the order interval (order_interval)", self.order_interval)
        _store_quantities(self)
        if self.lead_time == 0 and self.lead_time_sd > 0:
            raise ValueError("a lead time of 0 cannot vary: its SD (lead_time_sd) must be 0")
        if len({depot.name for depot in self.depots}) < len(self.depots):
            raise ValueError("each depot needs a name of its own")

    @property
    def order_intervals(self) -> list[float]:
        """The DC's, then each depot's."""
        return [self.order_interval, *(depot.order_interval for depot in self.depots)]

    @property
    def pack(self) -> int:
        """The largest factor that the DC's order quantity and all orders of depots share."""
        if self.order_quantity == 1:
            return 1
        lots = (depot.lot for depot in self.depots if depot.orders_per_day > 0)
        return math.gcd(self.order_quantity, *lots)


@dataclass(frozen=True, slots=True)
class Policy:
    """A model's reorder points for one network. The tuples follow the order of its depots.

    `service` is what the model expects against `targets`. These are the depots' own, unless the
    model cannot plan for them: vNext knows only fill rates, say. `notes` explain such cases.

    >>> from planner import optimise
    >>> policy = optimise(Network([Depot("North", 0.2, lead_time=3)], lead_time=30))
    >>> policy.dc_reorder_point, policy.reorder_points, policy.total_stock
    (-1, (11,), 10)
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


def allowed_range(location: Depot | Network, least: int = NO_STOCK) -> tuple[int, int]:
    """The lowest and the highest reorder point for a model that does not choose below `least`."""
    if (fixed := location.fixed_reorder_point) is not None:
        return fixed, fixed
    lowest, highest = location.lowest_reorder_point, location.highest_reorder_point
    lowest = least if lowest is None else max(lowest, least)
    return lowest, UNLIMITED if highest is None else max(highest, lowest)


def _store_quantities(location: Depot | Network) -> None:
    quantity = whole_number("the order quantity (order_quantity)", location.order_quantity, 1)
    object.__setattr__(location, "order_quantity", quantity)
    if (fixed := location.fixed_reorder_point) is not None:
        fixed = whole_number("a fixed reorder point (fixed_reorder_point)", fixed, -quantity)
        object.__setattr__(location, "fixed_reorder_point", fixed)
    for name in ("lowest_reorder_point", "highest_reorder_point"):
        if (point := getattr(location, name)) is not None:
            object.__setattr__(location, name, whole_number(name, point))


def _distribution(
    sizes: Sequence[int], weights: Sequence[float]
) -> tuple[tuple[int, ...], tuple[float, ...]]:
    """Distinct sizes in rising order, and their probabilities. No weights means equal ones."""
    check_list("sizes", sizes)
    check_list("weights", weights)
    sizes, weights = tuple(sizes), tuple(weights)
    try:
        return _normalised(sizes, weights)
    except TypeError:  # perhaps from the cache, so find the message that names the argument
        return _normalised.__wrapped__(sizes, weights)


@lru_cache(maxsize=4096)  # most depots share their sizes with others, or are copies
def _normalised(
    sizes: Sequence[int], weights: Sequence[float]
) -> tuple[tuple[int, ...], tuple[float, ...]]:
    if len(weights) not in (0, len(sizes)):
        raise ValueError("give one weight for each order size: weights and sizes differ in length")
    if not _is_sorted_and_positive(sizes, weights):
        sizes, weights = _sorted_and_merged(sizes, weights)
    total = math.fsum(weights)
    if abs(total - 1) < 1e-12:  # a copy made with dataclasses.replace stays equal to its original
        floats = tuple(map(float, weights))
        is_ready = type(weights) is tuple and all(map(is_, floats, weights))
        return tuple(sizes), tuple(weights) if is_ready else floats  # shared, to save memory
    return tuple(sizes), tuple([float(weight) / total for weight in weights])


def _is_sorted_and_positive(sizes: Sequence[int], weights: Sequence[float]) -> bool:
    try:
        return (
            len(weights) > 0
            and set(map(type, sizes)) == {int}
            and all(map(lt, (0, *sizes), sizes))
            and min(weights) > 0
            and sum(weights) < math.inf
        )
    except (TypeError, ValueError):
        return False


def _sorted_and_merged(
    sizes: Sequence[int], weights: Sequence[float]
) -> tuple[list[int], list[float]]:
    """Distinct whole sizes in rising order, each with a weight above 0."""
    mass: dict[int, float] = {}
    for size, weight in zip(sizes, weights if len(weights) else [1.0] * len(sizes), strict=True):
        _check_not_negative("each of weights", weight)
        if weight:
            whole = whole_number("each order size in sizes", size, 1)
            mass[whole] = mass.get(whole, 0.0) + float(weight)
    if not mass:
        raise ValueError("give at least one order size in sizes, with a weight above 0")
    distinct = sorted(mass)
    return distinct, [mass[size] for size in distinct]
