import pytest

from tests.excel.fixtures import new_book, office, open_book, unstyled  # noqa: F401
from tests.workflows.review.company import Results


@pytest.fixture(params=["results.xlsx", "results"])
def results(request, tmp_path):
    return Results(tmp_path / request.param)


@pytest.fixture
def folder(tmp_path):
    """For what does not depend on the kind of file: CSV files are the quicker to edit."""
    return Results(tmp_path / "results")
