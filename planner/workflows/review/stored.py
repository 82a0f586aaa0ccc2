"""Former names, until the buttons use `saved`."""

from planner.workflows.review.saved import SHEET_NAMES
from planner.workflows.review.saved import read_saved as read_stored

__all__ = ["SHEET_NAMES", "read_stored"]
