"""What one review hands to the next.

These records are stored by field name. A new field needs a default, and a renamed one a migration.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from planner.network import NO_STOCK
from planner.portfolio.networks import DC, DEPOT
from planner.problems import Problem
from planner.settings import Settings
from planner.workflows.overview.figures import Overview, TrendPoint

Key = tuple[str, str]
"""An item and a location."""


class StockRule(NamedTuple):
    """A location's reorder point R and order quantity Q."""

    reorder_point: int
    order_quantity: int

    @property
    def max_stock(self) -> int:
        return max(self.reorder_point + self.order_quantity, 0)


UNSTOCKED = StockRule(NO_STOCK, 1)


class PlanInputs(NamedTuple):
    """The inputs that a location's reorder point rests on. At the DC, orders are all depots'.

    `orders` (a year) and `mean_size` are estimates, which may draw on other locations and items.
    The fields named `seen_...`, and `largest_order`, are the location's own history.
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
    demand_estimate: str
    goal: str = "each part"
    order_interval: float = 0.0
    supplier_interval: float = 0.0


class ReviewRow(NamedTuple):
    """An item at one location, as the last review of that item found it.

    current, quantity_now:  the reorder point (None if blank) and the order quantity in the input
    today_quantity:         the order quantity of today's policy: see `portfolio.policy.today`
    proposed, inputs:       the proposal's reorder point, and what it rests on
    listed:                 whether the row is on the Review sheet
    earlier_inputs:         what the row's reason compares `inputs` with
    demand:                 the planned order rate and sizes, packed; kept while the item is listed
    role, season_factor, outside_goal:  as in `Portfolio.locations`
    stocked_quantity:       the order quantity for a reorder point of the planner's own
    kept_quantity:          the order quantity that stays in the ERP while nothing is stocked
    shadow_price:           under a shared goal, the stock value that it takes to serve one more
                            order a year in time
    new_as:                 why a blank row is blank, if that is known: "part" or "depot"
    no_demand:              the item has had no order anywhere, and has no estimate on Stocking
    left_to_planner:        the row takes stock from a part with no demand, so Accept all skips it
    quantity_saving:        at the DC, what the rule `best` saves a year on the whole item
    last_order:             the day of the last customer order here, as in 2025-12-31, or ""
    used_last_year:         the units ordered in the last 365 days of the history
    """

    item: str
    location: str
    description: str
    price: float | None
    on_hand: float | None
    current: int | None
    proposed: int
    inputs: PlanInputs
    quantity_now: int
    today_quantity: int
    service_now: float | None = None
    service_proposed: float | None = None
    missed: bool = False
    simulated: bool = False
    listed: bool = False
    reason: str = ""
    earlier_inputs: PlanInputs | None = None
    demand: str = ""
    role: str = DEPOT
    status: str = "active"
    on_order: float | None = None
    units_a_year: float | None = None
    lead_time_demand: float | None = None
    min_stock: float | None = None
    stocked_quantity: int | None = None
    kept_quantity: int | None = None
    shadow_price: float | None = None
    new_as: str = ""
    no_demand: bool = False
    left_to_planner: bool = False
    season_factor: float = 1.0
    item_class: str = ""
    last_order: str = ""
    used_last_year: float | None = None
    outside_goal: bool = False
    quantity_saving: float = 0.0

    @property
    def key(self) -> Key:
        return self.item, self.location

    @property
    def holds_stock(self) -> bool:
        """Whether this is a shelf. The other rows only stand for customers."""
        return self.role in (DC, DEPOT)

    @property
    def today(self) -> StockRule:
        return StockRule(NO_STOCK if self.current is None else self.current, self.today_quantity)

    @property
    def proposal(self) -> StockRule:
        return StockRule(self.proposed, self.inputs.quantity)

    @property
    def changes_quantity(self) -> bool:
        return self.quantity_now not in (self.inputs.quantity, self.quantity_to_load(self.proposal))

    @property
    def differs(self) -> bool:
        """Whether the proposal asks for other values than today's."""
        return self.proposal != self.today

    @property
    def unit_change(self) -> int:
        """The change in max stock that the proposal asks for."""
        return self.proposal.max_stock - self.today.max_stock

    @property
    def value_change(self) -> float | None:
        return None if self.price is None else self.price * self.unit_change

    def rule_with(self, reorder_point: int) -> StockRule:
        """A newly decided reorder point, with the order quantity that goes with it."""
        if reorder_point == self.proposed:
            return self.proposal
        if reorder_point == NO_STOCK and self.kept_quantity:
            return UNSTOCKED
        return StockRule(reorder_point, self.stocked_quantity or self.inputs.quantity)

    def quantity_to_load(self, rule: StockRule) -> int:
        """The order quantity that the ERP gets. Not to stock a part is no reason to change it."""
        return self.kept_quantity if self.kept_quantity and rule == UNSTOCKED else rule[1]

    def safety_stock(self, reorder_point: int) -> float | None:
        return None if self.lead_time_demand is None else reorder_point - self.lead_time_demand


ItemRows = tuple[ReviewRow, ...]
"""An item's rows in the order of its network: the DC, and then the depots."""


class Decision(NamedTuple):
    """What was typed in a row, and the values that the row showed then.

    period:      that of the last review that showed the row
    away:        a later review did not show the row
    settled:     it needs no more action, as it is kept or in force
    in_history:  the history has it, with this comment
    notes:       the headers and cells of the planner's own columns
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


class CellChange(NamedTuple):
    """A cell of the input, with its value before and after Apply. See `InputCell`."""

    sheet: str
    depot: str
    field: str
    old: float | str | None
    new: int | None


class Change(NamedTuple):
    """One row's part of an Apply. It is stored before its cells are written.

    old, new:                    the current reorder point before and after
    old_quantity, new_quantity:  today's order quantity before and after
    adds_row:                    Apply added the row to Stocking
    old_unexported:              an earlier Apply wrote `old`, and no export has held it yet
    done:                        the cells were written, and the history says so
    """

    item: str
    location: str
    old: int | None
    new: int
    old_quantity: int
    new_quantity: int
    decision: Decision
    cells: tuple[CellChange, ...]
    adds_row: bool = False
    old_unexported: bool = False
    done: bool = False

    @property
    def key(self) -> Key:
        return self.item, self.location


class AppliedValue(NamedTuple):
    """What Apply put in the input, and the period in which that was exported, if it was."""

    reorder_point: int
    order_quantity: int
    exported: str = ""


@dataclass(frozen=True, eq=False)
class ReviewState:
    """`period` is the last day of the demand history, which tells one review from the next.

    `unchecked` items failed in the last run: their rows stay, but are not applied or exported.
    `unreviewed` items were on Items at the last run but have no rows, so they are not new parts.
    `unreviewed_value` is their stock value today, which counts against a budget.
    `uses_min_max` says that the input gives today's values as Current min and Current max.
    `correction` is that of the last run's self-check, in log-odds.
    `trend` and `overview` are those of the last review of all items.

    The last three fields let a button go on without planning again. See `stored.py`.

    input_fingerprint:  of the input that the rows hold for; "" if there is no telling
    plan_fingerprint:   of the plan that Overview and the stock sheets were made for
    problems:           those of the last review that no decision can change
    """

    settings: Settings = field(default_factory=Settings)
    period: str = ""
    items: Mapping[str, ItemRows] = field(default_factory=dict)
    unchecked: frozenset[str] = frozenset()
    decisions: Mapping[Key, Decision] = field(default_factory=dict)
    last_apply: tuple[Change, ...] = ()
    applied: Mapping[Key, AppliedValue] = field(default_factory=dict)
    trend: tuple[TrendPoint, ...] = ()
    overview: Overview | None = None
    one_warehouse: bool = False
    uses_min_max: bool = False
    unreviewed: frozenset[str] = frozenset()
    correction: float = 0.0
    input_fingerprint: str = ""
    plan_fingerprint: str = ""
    problems: tuple[Problem, ...] = ()
    unreviewed_value: float = 0.0

    def rows(self) -> Iterator[ReviewRow]:
        return (row for item in self.items.values() for row in item)

    @property
    def has_todays_values(self) -> bool:
        """Whether any row has a current reorder point."""
        return any(row.current is not None for row in self.rows())

    def by_key(self) -> dict[Key, ReviewRow]:
        return {row.key: row for row in self.rows()}

    def listed_items(self) -> list[ItemRows]:
        return [item for item in self.items.values() if any(row.listed for row in item)]

    def left_alone(self) -> list[ReviewRow]:
        """The rows whose proposal differs from today's, in items that are not listed."""
        items = (item for item in self.items.values() if not any(row.listed for row in item))
        return [row for item in items for row in item if row.differs]
