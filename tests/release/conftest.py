from tests.excel.fixtures import office, open_book  # noqa: F401
