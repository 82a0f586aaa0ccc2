"""A quicker `planner.plan` for tests that do not read Overview, which takes half of its time."""

from planner.inputs.read import load
from planner.workflows.plan.proposal import make_proposal
from planner.workflows.plan.report import plan_report
from tests.inputs.company import read


def proposed(source, settings=None):
    """Summary, Reorder points and Problems, for DataFrames."""
    return plan_report(make_proposal(load(source, settings or {})))


def plan(source, settings=None):
    """The same for the rows of `tests.inputs.company`, with the observed demand."""
    return plan_report(make_proposal(read(source, settings)))
