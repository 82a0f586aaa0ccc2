"""The arguments of the cell formulas. One name means the same in every formula."""

from dataclasses import dataclass
from typing import Any, Literal

from planner.inputs.limits import MAX_DAYS, MAX_MONEY, MAX_ORDERS_A_YEAR, MAX_QUANTITY
from planner.inputs.schema import Definition, Kind
from planner.settings import MODELS

Shape = Literal["cell", "list", "grid", "table"]


class BadArgument(ValueError):
    """The reason why a formula gives the error value `code`."""

    def __init__(self, reason: str, code: str = "#VALUE!") -> None:
        super().__init__(reason)
        self.code = code


@dataclass(frozen=True, kw_only=True)
class Argument(Definition):
    """`shape` says what it takes: one value, a range as a list or in its own shape, or a table."""

    shape: Shape = "cell"


def _argument(name: str, kind: Kind, help: str, **more: Any) -> Argument:
    most = {"days": MAX_DAYS, "whole": MAX_QUANTITY, "sizes": MAX_QUANTITY}
    if kind in most:
        more.setdefault("maximum", most[kind])
    return Argument(name, name, kind, help, **more)


def _point(name: str, help: str, **more: Any) -> Argument:
    return _argument(name, "whole", help, minimum=-MAX_QUANTITY, **more)


_ALL = (
    _argument("orders_a_year", "number", "Customer orders a year.", maximum=MAX_ORDERS_A_YEAR),
    _argument("lead_time", "days", "Calendar days from placing an order to having it in stock."),
    _argument("lead_time_sd", "days", "The lead time's standard deviation, in days. Default: 0."),
    _argument(
        "order_quantity", "whole", "The location orders multiples of it. Default: 1.", minimum=1
    ),
    _argument(
        "order_sizes",
        "sizes",
        'Equally likely sizes of a customer\'s order: a range, or text as "1; 1; 2". Default: 1.',
        minimum=1,
        shape="list",
    ),
    _argument("wait_days", "days", "Days that a customer may wait. Default: 0, the fill rate."),
    _argument("target", "target", "The share of orders to be complete in time, such as 95%."),
    _point("reorder_point", "The location orders at or below it. -1: when a customer asks."),
    _argument(
        "depots",
        "any",
        "A range with headers: Depot, Orders a year and Lead time (days); if you like, also Order "
        "sizes, Order quantity, Target, Wait time (days) and Fixed reorder point.",
        shape="table",
    ),
    _argument("depot", "code", "The name of one of the depots."),
    _argument("days", "days", "The wait, in days. A range gives a chance for each.", shape="grid"),
    _argument("dc_lead_time", "days", "Calendar days from the supplier to the DC."),
    _argument("dc_lead_time_sd", "days", "That lead time's standard deviation. Default: 0."),
    _argument(
        "dc_order_quantity", "whole", "The DC orders multiples of it. Default: 1.", minimum=1
    ),
    _point("dc_reorder_point", "The DC's reorder point."),
    _point("reorder_points", "A range with each depot's reorder point, in order.", shape="list"),
    _argument("model", "choice", f"{', '.join(MODELS)}. Default: exact.", choices=MODELS),
    _argument("years", "whole", "Years to simulate. Default: 1000.", minimum=1, maximum=1_000_000),
    _argument(
        "seed", "whole", "The same seed gives the same result. Default: 1.", maximum=2**32 - 1
    ),
    _argument("units_a_year", "number", "The yearly demand, in units.", maximum=MAX_MONEY),
    _argument("order_cost", "number", "The cost of one replenishment order.", maximum=MAX_MONEY),
    _argument("price", "number", "The cost of one unit.", minimum=1e-9, maximum=MAX_MONEY),
    _argument(
        "holding_cost_rate",
        "rate",
        "The yearly cost of holding stock, as a share of its value. Default: 25%.",
        minimum=0.0001,
        maximum=10,
    ),
)
ARGUMENTS = {argument.name: argument for argument in _ALL}
