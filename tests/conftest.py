"""The tests run side by side, so each keeps to one BLAS thread. Slow ones are marked here."""

import os

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

SLOW = ("tests/excel/windows/", "test_docs.py::test_the_examples", "test_three_months.py")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "office" in item.fixturenames or any(part in item.nodeid for part in SLOW):
            item.add_marker("slow")
