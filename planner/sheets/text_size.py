"""How much room text takes in Excel's Calibri, in the widths of a digit that columns are set in."""

import unicodedata
from functools import cache

BOLD = 1.04
_MARGIN = 1.04  # screens and printers round each letter in their own way
_WIDTHS = {
    **dict.fromkeys(" 'ijlI,.:;", 0.48),
    **dict.fromkeys("()[]-!fJrt", 0.66),
    **dict.fromkeys("/?cksvxyzL", 0.86),
    **dict.fromkeys("%&@wm", 1.52),
    **dict.fromkeys("MW", 1.74),
}


def text_width(text: str) -> float:
    return _MARGIN * sum(map(_letter_width, text))


def broken(text: str, width: float) -> list[str]:
    """The lines of `text`, wrapped between its words to fit `width`."""
    lines = []
    for paragraph in text.split("\n"):
        line: list[str] = []
        used = 0.0
        for word in paragraph.split(" "):
            if line and used + text_width(word) > width:
                lines.append(" ".join(line))
                line, used = [], 0.0
            line.append(word)
            used += text_width(word + " ")
        lines.append(" ".join(line))
    return lines


def line_count(text: str, width: float) -> int:
    """The lines that a wrapped cell takes. Excel breaks a word that is wider than the cell."""
    if "\n" not in text and text_width(text) <= width:
        return 1
    return sum(1 + int(text_width(line) / (width + 0.01)) for line in broken(text, width))


@cache
def _letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 2.1
    return _WIDTHS.get(letter, 1.2 if letter.isupper() else 1.02)
