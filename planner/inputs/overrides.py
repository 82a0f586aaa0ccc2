"""Changes to the settings, by the names that they have on the Settings sheet."""

import codecs
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from planner.inputs.headers import match_name, read_column_names
from planner.inputs.names import closest, did_you_mean, quoted
from planner.inputs.raw import Cells
from planner.inputs.schema import SETTINGS, Setting
from planner.inputs.values.parse import BadValue, Notation, parse_value
from planner.problems import PlannerError
from planner.settings import OF_TODAY, OfToday, Settings
from planner.version import FORMAT_VERSION, __version__

_BY_FIELD = {setting.field: setting for setting in SETTINGS}
_LARGEST_SHARE = 3
"""A Stock budget below this is a share of today's stock value, and not an amount."""
_NO_PLUS = (
    "enter a factor, such as 120% for a fifth more. To add days to a supplier's lead time, use "
    "the setting Supplier delay (days)"
)


def apply_overrides(settings: Settings, overrides: Mapping[str, object]) -> Settings:
    """The settings with changes such as {"Wait time (days)": 7}. A blank gives the default."""
    first = {n: v for n, v in overrides.items() if (one := find_setting(n)) and one.reading}
    for name, value in {**first, **overrides}.items():  # Date order governs History start
        mark = settings.decimal_mark or ("" if "," in str(value) else "point")
        try:
            cell = Cells.of([value])[0]
            settings = changed(settings, name, cell, Notation(mark, settings.date_order))
        except BadValue as fault:
            raise PlannerError(str(fault)) from None
    return settings


def apply_some(
    settings: Settings, overrides: Mapping[str, object], fields: Collection[str]
) -> Settings:
    """The settings with only the changes to some fields."""
    some = {n: v for n, v in overrides.items() if (one := find_setting(n)) and one.field in fields}
    return apply_overrides(settings, some)


def find_setting(name: object) -> Setting | None:
    match = match_name(name, SETTINGS)
    return _BY_FIELD[match.field] if match else None


def similar_setting(name: object) -> str | None:
    names = {setting.name.partition(" (")[0]: setting.name for setting in SETTINGS}
    return names.get(closest(str(name).partition("(")[0], names, 0.75) or "")


def changed(settings: Settings, name: object, cell: object, notation: Notation) -> Settings:
    """The settings with one of them read from a cell. BadValue holds a whole message."""
    match = match_name(name, SETTINGS)
    if not match:
        hint = did_you_mean(similar_setting(name))
        raise BadValue(f"there is no setting {quoted(name)}{hint}; correct the name, or remove it")
    setting = _BY_FIELD[match.field]
    try:
        if setting.field.endswith("_scale") and str(cell).lstrip().startswith("+"):
            raise BadValue.of(cell, _NO_PLUS)
        value: Any = _of_today(setting, cell, notation)
        value = value or parse_value(setting, cell, replace(notation, unit=match.unit))
        if value:
            _check(setting, value)
    except BadValue as fault:
        raise BadValue(f"{setting.name} {fault}") from None
    if value is None:
        value = getattr(Settings(), setting.field)
    return replace(settings, **{setting.field: value})


def _of_today(setting: Setting, cell: object, notation: Notation) -> OfToday | None:
    """The value, if the cell says `today`, or gives Stock budget as a share of today's value."""
    text = str(cell).strip().casefold()
    if setting.field in OF_TODAY and text == "today":
        return OfToday(1)
    # Excel stores a typed 90% as 0.9.
    is_share = text.endswith("%") or (isinstance(cell, float) and 0 < cell < _LARGEST_SHARE)
    if setting.field != "stock_budget" or not is_share:
        return None
    return OfToday(parse_value(replace(setting, kind="ratio", maximum=100), cell, notation))


def conflict(settings: Settings) -> tuple[str, str] | None:
    """A field that contradicts another setting, with the message."""
    start, end = settings.history_start, settings.history_end
    if start and end and start > end:
        return "history_start", f"History start ({start}) is after History end ({end}); correct one"
    if settings.dc_fill_rate_min > settings.dc_fill_rate_max:
        return "dc_fill_rate_min", "DC fill rate min is above DC fill rate max; correct one"
    if settings.goal != "each part" and settings.model != "exact":
        return "goal", (
            f"the goal '{settings.goal}' needs the exact model, so set Model to 'exact' or Goal "
            "to 'each part'"
        )
    if settings.goal == "budget" and settings.stock_budget is None:
        return "goal", "the goal 'budget' needs an amount; enter it in the setting Stock budget"
    return None


def _check(setting: Setting, value: Any) -> None:
    if setting.field == "format_version" and value > FORMAT_VERSION:
        raise BadValue(
            f"is {value}, but planner {__version__} reads only up to {FORMAT_VERSION}; "
            "the workbook was made by a newer release, so update planner"
        )
    if setting.field == "text_encoding":
        try:
            "a".encode(codecs.lookup(value).name)
        except (LookupError, ValueError):
            raise BadValue.of(value, "enter a code page, such as windows-1250") from None
    if setting.field == "column_names":
        try:
            read_column_names(value)
        except ValueError as fault:
            raise BadValue(f"cannot be read: {fault}") from None
