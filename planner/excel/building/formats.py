"""The cell formats of a new workbook, in the styles that result sheets have."""

from typing import Any

from planner.sheets.styles import HEADER, HEADER_COLOUR, INPUT_COLOUR, LINE, TABLE_TITLE, TITLE
from planner.sheets.xlsx import format_of


class Formats:
    """Call it for an XlsxWriter format with these properties; each is made once."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._made: dict[tuple[Any, ...], Any] = {}
        self.title = format_of(workbook, TITLE)
        self.quiet = format_of(workbook, LINE)
        self.heading = self(
            bold=True, font_size=TABLE_TITLE.size, font_color=TABLE_TITLE.colour, bottom=1
        )

    def __call__(self, **properties: Any) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._made:
            self._made[key] = self._workbook.add_format(properties)
        return self._made[key]

    def header(self, required: bool = True, **properties: Any) -> Any:
        """Dark for a column that must be filled in, and light for one that may be."""
        fill, font = (HEADER.fill, HEADER.colour) if required else ("#D9E2F3", HEADER_COLOUR)
        return self(
            bold=True, bg_color=fill, font_color=font, text_wrap=True, valign="top", **properties
        )

    def entry(self, number_format: str = "General", **properties: Any) -> Any:
        """A cell to type in."""
        frame = {"border": 1, "border_color": "#D9D9D9"}
        return self(bg_color=INPUT_COLOUR, num_format=number_format, **frame, **properties)
