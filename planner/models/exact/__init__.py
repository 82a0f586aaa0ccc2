"""The exact model: service levels without approximation, and the global optimum.

docs/method/exact-model.md gives the formula, whose symbols these modules use.
"""

from planner.models.exact.solve import (
    evaluate,
    optimise,
    optimise_many,
    stock_curve,
    with_reorder_points,
)

__all__ = ["evaluate", "optimise", "optimise_many", "stock_curve", "with_reorder_points"]
