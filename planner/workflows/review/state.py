"""What one review hands to the next. `storage` writes these tuples by position: add fields last."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from planner.settings import Settings

Key = tuple[str, str]
"""An item and a location."""
NO_STOCK = -1
"""What a blank reorder point counts as: nothing is ordered until someone asks."""


class Facts(NamedTuple):
    """The inputs that a location's reorder point rests on. At the DC, orders are all depots'.

    `orders` (a year) and `mean_size` are estimates, which may borrow from other locations and
    items. The fields named `seen_...`, and `largest_order`, are the location's own history.
    """

    orders: float
    mean_size: float
    seen_orders: float
    seen_size: float
    largest_order: int
    is_slow: bool
    lead_time: float
    quantity: int
    target: float
    wait: float
    supplier_lead_time: float
    supplier_sd: float
    model: str
    order_sizes: str


class Place(NamedTuple):
    """An item at one location, as the last review of that item found it.

    `listed` places are the rows of the Review sheet, and `before` is what their reason compares
    `facts` with. `demand` is the planned rate and order sizes, kept while the item is listed.
    """

    item: str
    location: str
    description: str
    price: float | None
    on_hand: float | None
    current: int | None
    proposed: int
    facts: Facts
    quantity_now: int
    service_now: float | None = None
    service_proposed: float | None = None
    missed: bool = False
    simulated: bool = False
    listed: bool = False
    reason: str = ""
    before: Facts | None = None
    demand: str = ""

    @property
    def key(self) -> Key:
        return self.item, self.location

    @property
    def in_force(self) -> int:
        return NO_STOCK if self.current is None else self.current

    @property
    def value_change(self) -> float | None:
        if self.price is None:
            return None
        return self.price * (self.max_stock(self.proposed) - self.max_stock(self.in_force))

    def quantity_with(self, reorder_point: int) -> int:
        """The plan's order quantity comes with any new value; it is 1 where nothing is stocked."""
        return self.quantity_now if reorder_point == self.current else self.facts.quantity

    def max_stock(self, reorder_point: int) -> int:
        return max(reorder_point + self.quantity_with(reorder_point), 0)


Item = tuple[Place, ...]
"""An item's DC, and then its depots."""


class Decision(NamedTuple):
    """What was typed in a row, and the values that the row showed then.

    `period` is that of the last review that showed the row; a decision is `away` once a review
    has not. It is `settled` when it needs no more action: kept, or in force. `notes` are the
    headers and cells of the planner's own columns.
    """

    text: str
    comment: str
    current: int | None
    proposed: int | None
    quantity: int | None
    reason: str
    period: str
    away: bool = False
    settled: bool = False
    in_history: bool = False
    notes: tuple[tuple[str, str], ...] = ()


class Change(NamedTuple):
    """A cell that Apply writes. It is stored first, and is `done` once History has it."""

    item: str
    location: str
    old: int | None
    new: int
    decision: Decision
    adds_row: bool = False
    old_unsent: bool = False
    done: bool = False

    @property
    def key(self) -> Key:
        return self.item, self.location


class Applied(NamedTuple):
    """A value that Apply put in the input, and the period in which it was exported, if it was."""

    value: int
    exported: str = ""


class Standing(NamedTuple):
    """The whole portfolio at the end of one period's review."""

    period: str
    reviewed: str
    value_now: float | None
    value_planned: float | None
    service_now: float | None
    service_planned: float | None


@dataclass(frozen=True, eq=False)
class State:
    """`period` is the last day of the demand history, which tells one review from the next.

    `unchecked` items failed in the last run: their rows stay, but are not applied or exported.
    """

    settings: Settings = field(default_factory=Settings)
    period: str = ""
    items: Mapping[str, Item] = field(default_factory=dict)
    unchecked: frozenset[str] = frozenset()
    decisions: Mapping[Key, Decision] = field(default_factory=dict)
    last_apply: tuple[Change, ...] = ()
    applied: Mapping[Key, Applied] = field(default_factory=dict)
    trend: tuple[Standing, ...] = ()

    def places(self) -> Iterator[Place]:
        return (place for item in self.items.values() for place in item)

    def by_key(self) -> dict[Key, Place]:
        return {place.key: place for place in self.places()}

    def listed_items(self) -> list[Item]:
        return [item for item in self.items.values() if any(place.listed for place in item)]
