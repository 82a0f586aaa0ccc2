"""Writes the reference pages on sheets, settings, limits and cell formulas from the code."""

import inspect
from itertools import groupby
from pathlib import Path

from planner.excel import udfs
from planner.excel.formulas.arguments import ARGUMENTS
from planner.excel.formulas.calling import FORMULAS
from planner.inputs import limits
from planner.inputs.schema import SETTINGS, SHEETS, Definition, InputSheet, display_value
from planner.settings import Settings

_SOURCE = "<!-- Written by docs/make_reference.py. -->"
_KINDS = {
    "code": "code",
    "text": "text",
    "number": "number",
    "whole": "whole number",
    "days": "days",
    "target": "share below 100%",
    "rate": "share",
    "ratio": "ratio",
    "date": "date",
    "wait": "days, or `lead time + N`",
    "sizes": "whole numbers",
    "any": "as the setting takes",
}


def pages() -> dict[str, str]:
    parts = {
        "sheets.md": _sheets(),
        "settings.md": _settings(),
        "limits.md": _limits(),
        "formulas.md": _formulas(),
    }
    return {name: "\n\n".join([_SOURCE, *blocks]) + "\n" for name, blocks in parts.items()}


def _sheets() -> list[str]:
    return [
        "# Input sheets",
        "The input is a workbook, or a folder with one file a sheet (`items.csv`, `depots.csv`, "
        "...).\nColumns are found by their header, in any order, and the others are named on "
        "Problems. **Bold** columns\nare required. "
        "A blank takes its value from the next level: "
        "Stocking, Items, Classes, Depots, then\n[Settings](settings.md). "
        "[Importing data](../guides/importing-data.md) has the forms that are understood.",
        *(block for sheet in SHEETS for block in _sheet(sheet)),
        "## Other headers",
        "Case, spaces, signs and accents do not matter. Of several columns that fit, the "
        "first filled one\nin this order is read, after the column's own name.",
        _table(("Column", "Also read under these headers"), _other_headers()),
    ]


def _other_headers() -> list[tuple[str, str]]:
    """One row for each header, with the sheet's name where only that sheet knows an alias."""
    names: dict[str, dict[str, list[str]]] = {}
    for sheet in SHEETS:
        for column in sheet.all_columns:
            for alias in column.aliases:
                names.setdefault(column.header, {}).setdefault(alias, []).append(sheet.name)

    def described(header: str, alias: str, sheets: list[str]) -> str:
        is_general = len(sheets) == sum(
            header in [one.header for one in sheet.all_columns] for sheet in SHEETS
        )
        return alias if is_general else f"{alias} (on {' and '.join(sheets)})"

    return [
        (header, ", ".join(described(header, *alias) for alias in aliases.items()))
        for header, aliases in names.items()
    ]


def _sheet(sheet: InputSheet) -> list[str]:
    rows = [
        (f"**{one.header}**" if one.required else one.header, _takes(one), one.help)
        for one in sheet.columns
    ]
    further = [(one.header, one.help) for one in sheet.export_columns]
    names = f" Other names for the sheet: {', '.join(sheet.aliases)}." if sheet.aliases else ""
    return [
        f"## {sheet.name}",
        f"{'Required' if sheet.required else 'Optional'}. A row is {sheet.row}.{names}",
        _table(("Column", "Takes", "Meaning"), rows),
        *(
            ["An export's columns that are understood too:", _table(("Column", "Meaning"), further)]
            if further
            else []
        ),
    ]


def _settings() -> list[str]:
    blocks = [
        "# Settings",
        'Give a setting on the Settings sheet, or for one run with `--set "Wait time (days)=7"`, '
        "which wins.\nA blank gives the default. A share may be written as 0.95, 95 or 95%. A "
        "setting that cannot be read\nstops the run. A scenario can change any setting but DC "
        "name and those for reading the data.",
    ]
    for group, settings in groupby(SETTINGS, lambda setting: setting.group):
        rows = [
            (one.name, display_value(one, Settings()) or one.blank, _takes(one), one.help)
            for one in settings
        ]
        blocks += [f"## {group}", _table(("Setting", "Default", "Takes", "Meaning"), rows)]
    return blocks


def _limits() -> list[str]:
    sizes = [
        ("Items", f"{limits.MAX_ITEMS:,}"),
        ("Depots", f"{limits.MAX_DEPOTS:,}"),
        ("Lines of Demand, or of any CSV file", f"{limits.MAX_LINES:,}"),
        ("A CSV file, or a workbook once unpacked", f"{limits.MAX_BYTES / 2**30:g} GB"),
        ("Rows × columns of a sheet, up to its last filled cell", f"{limits.MAX_SHEET_CELLS:,}"),
        ("Rows × columns of a CSV file", f"{limits.MAX_TEXT_CELLS:,}"),
        ("Columns of a CSV file", f"{limits.MAX_COLUMNS:,}"),
    ]
    values = [
        ("A quantity, order size or reorder point", f"{limits.MAX_QUANTITY:,}"),
        ("A lead time or wait time", f"{limits.MAX_DAYS:,} days"),
        ("A price", f"{limits.MAX_MONEY:,.0f}"),
        ("Orders a year, as an estimate", f"{limits.MAX_ORDERS_A_YEAR:,}"),
        ("An item's orders in its longest supplier lead time, for the exact model", "about 50,000"),
        ("A date", f"{limits.FIRST_YEAR} to {limits.LAST_YEAR}"),
        ("A code", f"{limits.MAX_CODE_LENGTH} characters"),
    ]
    return [
        "# Limits",
        "Input beyond one of these sizes is refused before anything is planned, with exit code 2.",
        _table(("Size", "Limit"), sizes),
        "An Excel sheet ends at row 1,048,576. Keep a longer history in a CSV file (`--demand`, "
        "or the\nsetting Demand file), or spread it over sheets named Demand 1, Demand 2, ...",
        "In .xlsx, .xlsm and CSV files, a few stray cells far from the table are not read, and do "
        "not count.\nThey are named on Problems.",
        "A value beyond one of these is an error, which skips its item.",
        _table(("Value", "Limit"), values),
        "A depot's order quantity of many thousands can also be too large for the exact model. The "
        "message\nnames the figure that is the cause.",
    ]


def _formulas() -> list[str]:
    def call(name: str) -> str:
        arguments = inspect.signature(FORMULAS[name]).parameters.values()
        names = [one.name if one.default is one.empty else f"[{one.name}]" for one in arguments]
        return f"`{name}({', '.join(names)})`"

    formulas = [(call(name), function.__doc__) for name, function in FORMULAS.items()]
    formulas.append(("`PLAN_WHY(cell)`", "The reason why the formula in that cell gives an error."))
    return [
        "# Cell formulas",
        "These work in the [macro workbook](../guides/excel.md), in Excel for Windows. Each "
        "depends on its\narguments alone, and not on Settings. The example's Formulas sheet shows "
        "each at work.",
        "```text\n=PLAN_SERVICE(3, 36.5, 30, 5)\n```",
        "gives 86.7%: the fill rate of reorder point 3, with 36.5 orders a year, a lead time of 30 "
        "days and an\norder quantity of 5.",
        _table(("Formula", "Gives"), formulas),
        "Arguments in brackets may be left out. A table spills into the cells beside and below. In "
        "an Excel\nwithout dynamic arrays, select the range and enter it with Ctrl+Shift+Enter.",
        "## Arguments",
        _table(
            ("Argument", "Meaning"), [(f"`{one.name}`", one.help) for one in ARGUMENTS.values()]
        ),
        "In `depots`, a blank Target is 95%, and a blank Wait time (days) is 0.",
        "## Errors",
        "A bad argument gives a real error value, which `IFERROR` catches and `PLAN_WHY` explains.",
        _table(
            ("Error", "Cause"),
            [
                ("`#VALUE!`", "An argument is blank, cannot be read, or is out of range."),
                ("`#N/A`", "`depot` is not in `depots`."),
                (
                    "`#NUM!`",
                    "The model cannot work with these values, or a simulation would have more "
                    f"than {udfs.MOST_CUSTOMERS:,} customers.",
                ),
                ("Any error", "An argument's cell holds that error."),
            ],
        ),
    ]


def _takes(definition: Definition) -> str:
    return ", ".join(f"`{choice}`" for choice in definition.choices) or _KINDS[definition.kind]


def _table(header: tuple[str, ...], rows: list) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


if __name__ == "__main__":
    for name, text in pages().items():
        (Path(__file__).parent / "reference" / name).write_text(text, "utf-8", newline="\n")
