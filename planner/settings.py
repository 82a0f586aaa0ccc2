"""The settings of a run. `inputs/schema` gives each its name on the Settings sheet."""

from dataclasses import dataclass
from datetime import date

MODELS = ("exact", "vNext", "SVSL", "AVSL", "EVSL")
GOALS = ("each part", "overall", "each depot", "budget")
DIRECT_SUFFIX = " (direct)"
OF_TODAY = ("overall_target", "stock_budget")
"""The settings whose value can be an `OfToday`."""


class OfToday(float):
    """A goal as a share of what today's policy gives: 1 for "today", and 0.9 for "90%"."""

    def __str__(self) -> str:
        return "today" if self == 1 else f"{self * 100:.10g}%"


@dataclass(frozen=True, slots=True)
class Wait:
    """An allowed wait: `days`, counted on top of the depot's lead time if `after_lead_time`."""

    days: float
    after_lead_time: bool = False

    def at(self, lead_time: float) -> float:
        return self.days + (lead_time if self.after_lead_time else 0.0)

    def __str__(self) -> str:
        return f"lead time + {self.days:g}" if self.after_lead_time else f"{self.days:g}"


@dataclass(frozen=True)
class Settings:
    """Every setting, with its default. None and "" mean "found from the data"."""

    history_start: date | None = None
    history_end: date | None = None
    dc_name: str = "DC"
    model: str = "exact"
    fill_rate_target: float = 0.95
    wait_time_target: float = 0.95
    wait_time: Wait = Wait(4.0)
    slow_mover_limit: float = 1.0
    demand_estimate: str = "pooled"
    order_quantity_rule: str = "given"
    lead_time_cv_limit: float = 0.5
    holding_cost_rate: float = 0.25
    order_cost: float = 50.0
    currency: str = ""
    demand_scale: float = 1.0
    supplier_lead_time_scale: float = 1.0
    depot_lead_time_scale: float = 1.0
    simulation_years: int = 1000
    simulation_seed: int = 1
    simulation_clock: str = "continuous"
    backtest_split: date | None = None
    review_saving_threshold: float = 100.0
    accept_all_below: float | None = None
    export_form: str = "reorder point"
    export_negatives: str = "keep"
    thesis_formulas: str = "published"
    thesis_search: str = "bisection"
    delay_distribution: str = "gamma"
    dc_fill_rate_min: float = 0.60
    dc_fill_rate_max: float = 0.99
    demand_file: str = ""
    demand_movement_types: str = ""
    demand_sign: str = ""
    date_order: str = ""
    decimal_mark: str = ""
    text_encoding: str = ""
    column_names: str = ""
    format_version: int = 1
    goal: str = "each part"
    overall_target: float = 0.95
    stock_budget: float | None = None
    least_service: float = 0.0
    backtest_replan: int = 0
    export_rows: str = "changed"
    export_safety_stock: bool = False
    shipment_cost: float | None = None
    self_check: bool = True
    stock_date: date | None = None
    purchase_budget: float | None = None
    supplier_delay: float = 0.0
    what_if_supplier: str = ""
    what_if_class: str = ""
    compare_models: bool = True

    @property
    def depot_line_cost(self) -> float:
        """The cost of one line from the DC to a depot: Shipment cost, or else Order cost."""
        return self.order_cost if self.shipment_cost is None else self.shipment_cost

    @property
    def least_yearly_saving(self) -> float:
        """What new order quantities must save: the cost of holding the review's threshold."""
        return self.review_saving_threshold * self.holding_cost_rate

    @property
    def direct_depot(self) -> str:
        """The depot that stands for customers who order at the DC itself."""
        return self.dc_name + DIRECT_SUFFIX

    @property
    def is_pooled(self) -> bool:
        """Whether the pooled estimate of demand is used. The thesis's models never use it."""
        return self.model == "exact" and self.demand_estimate == "pooled"
