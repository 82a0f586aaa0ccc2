"""The goals over all parts: one overall target, a target for each depot, or a stock budget."""

from planner.workflows.plan.goal.estimate import overall_figures
from planner.workflows.plan.goal.figures import MEANINGS
from planner.workflows.plan.goal.meet import GoalPlan, meet_goal

__all__ = ["MEANINGS", "GoalPlan", "meet_goal", "overall_figures"]
