from tests.excel.fixtures import empty_book, new_book, office, open_book, unstyled  # noqa: F401
