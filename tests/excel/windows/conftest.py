import math
import tempfile

import pytest

from tests.excel.windows.computer import windows_computer


@pytest.fixture
def computer(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))  # for the buttons' log
    monkeypatch.setattr("planner.parallel.WORTH_WORKERS", math.inf)  # other tests have the cores
    with windows_computer() as running:
        yield running
