"""Reorder points for spare parts in one distribution centre and its depots.

The names in `__all__` are the public API; the modules behind them may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from planner.network import Depot, Network, Policy, Target
from planner.problems import PlannerError, Problem
from planner.version import __version__

if TYPE_CHECKING:
    from planner.api import (
        backtest,
        budget,
        check,
        compare,
        explain,
        export,
        plan,
        review,
        simulate,
    )
    from planner.example import example_tables
    from planner.models import optimise
    from planner.models.exact import evaluate
    from planner.models.thesis import ThesisOptions
    from planner.sheets.report import Report
    from planner.simulation import simulate_policy

__all__ = [
    "Depot",
    "Network",
    "PlannerError",
    "Policy",
    "Problem",
    "Report",
    "Target",
    "ThesisOptions",
    "__version__",
    "backtest",
    "budget",
    "check",
    "compare",
    "evaluate",
    "example_tables",
    "explain",
    "export",
    "optimise",
    "plan",
    "review",
    "simulate",
    "simulate_policy",
]

_HOMES = {
    "Report": "sheets.report",
    "ThesisOptions": "models.thesis",
    "evaluate": "models.exact",
    "example_tables": "example",
    "optimise": "models",
    "simulate_policy": "simulation",
}


def __getattr__(name: str) -> object:
    """Import on first use: workers and cell formulas should not wait for what they do not need."""
    if name not in __all__:
        raise AttributeError(f"module 'planner' has no attribute {name!r}")
    return getattr(import_module(f"planner.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
