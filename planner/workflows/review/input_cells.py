"""The cells of Items and Stocking that hold today's values."""

from typing import NamedTuple


class InputCell(NamedTuple):
    """A cell of the input, wherever its row and column stand.

    `sheet` and `field` are the schema's names. `depot` is "" on Items.
    """

    sheet: str
    item: str
    depot: str
    field: str
