"""A target for each constraint group."""

import numpy as np

from planner.allocation.candidates import Candidates, Shelves
from planner.allocation.choices import Choices
from planner.allocation.solve import meet_targets


def test_each_group_is_trimmed_to_the_stock_that_it_needs():
    """Twenty equal parts at two depots. A shadow price stocks all of a depot's parts, or none.

    Only the trimming can stop at the 6 and the 15 that the targets need.
    """
    part = Choices(np.array([0]), np.array([2, 2]), np.tile([0, 1], 2), np.tile([0.0, 1], 2), 0, "")
    shelves = Shelves(np.arange(40), np.ones(40), np.tile([0, 1], 20))
    candidates = Candidates([part] * 20, np.full(20, 10.0), shelves)
    found = meet_targets(candidates, np.array([6.0, 15.0]))
    assert found.met and candidates.served(found.selection, 2).tolist() == [6, 15]
    assert candidates.value(found.selection) == 210
