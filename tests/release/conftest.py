from tests.excel.fixtures import office, open_book, unstyled  # noqa: F401
