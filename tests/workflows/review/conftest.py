import pickle

import pytest

from planner.workflows.plan.proposal import make_proposal
from tests.excel.fixtures import new_book, office, open_book, unstyled  # noqa: F401
from tests.workflows.review.company import Results

_PLANS = {}


@pytest.fixture(autouse=True)
def plans_are_made_once(monkeypatch):
    """A plan depends on its input alone, and these tests review a few inputs many times."""

    def remembered(data, items, runner):
        key = pickle.dumps((data, items))
        if key not in _PLANS:
            _PLANS[key] = make_proposal(data, items, runner)
        return _PLANS[key]

    monkeypatch.setattr("planner.workflows.review.run.make_proposal", remembered)


@pytest.fixture(params=["results.xlsx", "results"])
def results(request, tmp_path):
    return Results(tmp_path / request.param)


@pytest.fixture
def folder(tmp_path):
    """For what does not depend on the kind of file: CSV files are the quicker to edit."""
    return Results(tmp_path / "results")
