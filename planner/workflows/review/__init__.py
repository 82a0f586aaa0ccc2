"""Review: what the plan changes and why, the planner's decisions, and their history."""

from typing import Any


def review(*arguments: Any, **options: Any) -> Any:
    """The former name of `run.review`, until the API uses that."""
    from planner.workflows.review import run

    return run.review(*arguments, **options)
