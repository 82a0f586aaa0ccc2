import pytest

from planner.workflows.stock import projection


@pytest.fixture
def rough_projection(monkeypatch):
    """For tests of the lists, which do not need an accurate projection."""
    monkeypatch.setattr(projection, "_EVENTS", (2000, 1))
