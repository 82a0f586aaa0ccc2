from tests.excel.fixtures import new_book, office, open_book, unstyled  # noqa: F401
