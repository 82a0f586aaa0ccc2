"""Yes and no, as people and programs write them."""

from planner.inputs.names import name_key
from planner.inputs.values.codes import cell_text

_YES = ("yes", "y", "true", "1", "x")
_NO = ("no", "n", "false", "0")


def read_flag(value: object) -> bool | None:
    """None if the cell says neither yes nor no."""
    key = name_key(cell_text(value))
    return True if key in _YES else False if key in _NO else None
