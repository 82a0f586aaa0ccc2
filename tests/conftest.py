"""The tests run side by side, so each keeps to one BLAS thread. Slow ones are marked here."""

import os

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

SLOW = ("tests/excel/windows/", "test_docs.py::test_the_examples", "test_three_months.py")
NO_CHOICES = (
    *("tests/workflows/review/", "tests/workflows/stock/", "tests/workflows/test_saving.py"),
    *("tests/inputs/", "tests/portfolio/", "tests/demand/"),
    *("tests/cli/", "tests/sheets/", "tests/excel/test_audit.py", "tests/excel/test_traps.py"),
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "office" in item.fixturenames or any(part in item.nodeid for part in SLOW):
            item.add_marker("slow")


@pytest.fixture(autouse=True)
def without_other_goals(request, monkeypatch):
    """Overview's choices take a second optimisation, which these tests would never look at."""
    if request.node.nodeid.startswith(NO_CHOICES):
        monkeypatch.setattr("planner.workflows.plan.proposal.Proposal.curve", lambda *_: None)
        monkeypatch.setattr("planner.workflows.review.overview.saving_sentence", lambda *_: "")
