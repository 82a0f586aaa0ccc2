"""The cell formats of a new workbook."""

from typing import Any

from planner.sheets.sheet import HEADER_COLOUR, INPUT_COLOUR, QUIET_COLOUR


class Styles:
    """Call it for an XlsxWriter format with these properties; each is made once."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._made: dict[tuple[Any, ...], Any] = {}
        self.title = self(bold=True, font_size=18, font_color=HEADER_COLOUR)
        self.heading = self(bold=True, font_size=12, font_color=HEADER_COLOUR, bottom=1)
        self.quiet = self(font_color=QUIET_COLOUR)

    def __call__(self, **properties: Any) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._made:
            self._made[key] = self._workbook.add_format(properties)
        return self._made[key]

    def header(self, required: bool = True, **properties: Any) -> Any:
        """Dark for a column that must be filled in, and light for one that may be."""
        fill, font = (HEADER_COLOUR, "#FFFFFF") if required else ("#D9E2F3", HEADER_COLOUR)
        return self(
            bold=True, bg_color=fill, font_color=font, text_wrap=True, valign="top", **properties
        )

    def entry(self, number_format: str = "General", **properties: Any) -> Any:
        """A cell to type in."""
        frame = {"border": 1, "border_color": "#D9D9D9"}
        return self(bg_color=INPUT_COLOUR, num_format=number_format, **frame, **properties)
