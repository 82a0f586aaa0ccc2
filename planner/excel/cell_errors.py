"""Excel's error values, as Windows hands them to Python."""

_FIRST = -2146828288  # 0x800A0000; Excel's own error number is added to it
_NAMES = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2045: "#SPILL!",
    2050: "#CALC!",
}
ERROR_TEXTS = frozenset(_NAMES.values())


def error_text(value: object) -> str:
    """The error that `value` stands for, such as #N/A, or "" if it is no error."""
    if type(value) is not int or not 2000 <= value - _FIRST < 2100:
        return ""
    return _NAMES.get(value - _FIRST, "#ERROR!")
