"""The tests run side by side, so each keeps to one BLAS thread. Slow ones are marked here."""

import gc
import os

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

SLOW = ("tests/excel/windows/", "test_docs.py::test_the_examples", "test_three_months.py")
NO_CHOICES = (
    *("tests/workflows/review/", "tests/workflows/stock/", "tests/workflows/test_saving.py"),
    *("tests/inputs/", "tests/portfolio/", "tests/demand/"),
    *("tests/cli/", "tests/sheets/", "tests/excel/test_audit.py", "tests/excel/test_traps.py"),
    *("tests/release/", "tests/workflows/test_one_plan.py", "tests/workflows/backtest/"),
    *("tests/workflows/simulate/", "tests/excel/test_reading.py", "tests/excel/test_mac.py"),
    "tests/excel/test_buttons.py::test_plan_selected",
    *("tests/excel/windows/test_interference.py", "tests/excel/windows/test_below_xlwings.py"),
)
FULL_PROJECTION = (
    "tests/workflows/stock/test_projection.py",
    "tests/workflows/stock/test_example.py",
)
WITH_SAVING = ("tests/workflows/overview/", "tests/workflows/plan/")
OTHER_PROCESS = ("tests/excel/test_twin.py", "tests/on_windows/")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "office" in item.fixturenames or any(part in item.nodeid for part in SLOW):
            item.add_marker("slow")


def pytest_collection_finish():
    """The modules and the tests stay for good, so the garbage collector need not walk them."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def without_other_goals(request, monkeypatch):
    """Overview's choices and its saving each take an optimisation, which most tests never read."""
    if request.node.nodeid.startswith(NO_CHOICES):
        monkeypatch.setattr("planner.workflows.plan.proposal.Proposal.curve", lambda *_: None)
    if not request.node.nodeid.startswith(WITH_SAVING + OTHER_PROCESS):
        monkeypatch.setattr("planner.workflows.review.overview.saving_sentence", lambda *_: "")


@pytest.fixture(autouse=True)
def with_few_replications(request, monkeypatch):
    """Most tests need a projection that is the same every time, and not one that is accurate."""
    if not request.node.nodeid.startswith(FULL_PROJECTION + OTHER_PROCESS):
        monkeypatch.setattr("planner.workflows.stock.projection._EVENTS", (2000, 1))
