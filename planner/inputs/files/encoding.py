"""The bytes of a text file, as text."""

import codecs
import re

from planner.inputs.names import quoted
from planner.problems import PlannerError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_STRAY_WORD = re.compile(r"\w{0,20}[\udc80-\udcff][\w\udc80-\udcff]{0,20}")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")


def decode(data: bytes, name: str, code_page: str = "") -> tuple[str, list[str]]:
    """The text with \\n as its line end, and warnings. `code_page` is for what is not Unicode."""
    remarks: list[str] = []
    wide = _wide_encoding(data)
    try:
        text = data.decode(wide or "utf-8")
    except UnicodeError:
        if wide:
            raise PlannerError(f"{name} is cut off or damaged. Export it again.") from None
        text = _in_code_page(data, name, code_page) if code_page else _guessed(data, remarks)
    text = text.rstrip("\x00\x1a")
    if len(_CONTROL.findall(text[:4000])) > 3 + len(text[:4000]) / 25:
        raise PlannerError(f"{name} is neither a workbook nor a CSV file. Save it as .xlsx or CSV.")
    for old, new in (("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n"), ("\ufeff", ""), ("\x00", "")):
        if old[0] in text:
            text = text.replace(old, new)
    return text, remarks


def _wide_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 5 and min(even, odd) < len(start) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


def _in_code_page(data: bytes, name: str, code_page: str) -> str:
    try:
        return data.removeprefix(codecs.BOM_UTF8).decode(code_page)
    except UnicodeError:
        raise PlannerError(
            f"{name} is not in {code_page}. Correct Text encoding, or save the file as CSV UTF-8."
        ) from None


def _guessed(data: bytes, remarks: list[str]) -> str:
    """UTF-8 where it can be, as when two exports were joined, and windows-1252 elsewhere."""
    text = data.decode("utf-8", "surrogateescape")
    word = _STRAY_WORD.search(text)
    remarks.append(
        "the file is not Unicode, and is read as windows-1252; if "
        f"{quoted(word[0].translate(_WESTERN) if word else '')} is misspelt, set Text encoding"
    )
    return re.sub("[\udc80-\udcff]+", lambda stray: stray[0].translate(_WESTERN), text)
