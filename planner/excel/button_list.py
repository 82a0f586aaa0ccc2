"""Every button: its caption, its macro, and the Python function that the macro calls."""

from typing import NamedTuple


class Button(NamedTuple):
    """Stored workbooks depend on `macro`, `module` and `function`."""

    caption: str
    macro: str
    module: str
    function: str


_PLANNING, _REVIEWING = "planner.excel.buttons", "planner.excel.review_buttons"
BUTTONS = (
    Button("Check data", "PlannerCheck", _PLANNING, "check"),
    Button("Plan", "PlannerPlan", _PLANNING, "plan"),
    Button("Plan selected", "PlannerPlanSelected", _PLANNING, "plan_selected"),
    Button("Explain item", "PlannerExplain", _PLANNING, "explain"),
    Button("Simulate", "PlannerSimulate", _PLANNING, "simulate"),
    Button("Simulate current", "PlannerSimulateCurrent", _PLANNING, "simulate_current"),
    Button("Compare", "PlannerCompare", _PLANNING, "compare"),
    Button("Backtest", "PlannerBacktest", _PLANNING, "backtest"),
    Button("Budget", "PlannerBudget", _PLANNING, "budget"),
    Button("Review", "PlannerReview", _REVIEWING, "review"),
    Button("Accept all", "PlannerAcceptAll", _REVIEWING, "accept_all"),
    Button("Apply", "PlannerApply", _REVIEWING, "apply"),
    Button("Undo apply", "PlannerUndoApply", _REVIEWING, "undo_apply"),
    Button("Export", "PlannerExport", _REVIEWING, "export"),
)
"""In an order in which each can be pressed."""
