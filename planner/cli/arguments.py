"""The commands and their flags. Light to import, so that --help answers at once."""

import argparse
from pathlib import Path

from planner.excel.button_list import BUTTONS
from planner.settings import MODELS
from planner.version import __version__

_WORKFLOWS = {
    "check": "read the input and list its problems",
    "plan": "find the reorder points that meet your targets with the least stock",
    "review": "list what to change, move and buy, and keep your decisions",
    "explain": "show why one item got its numbers",
    "simulate": "try the plan, or today's reorder points, on simulated demand",
    "backtest": "plan on the earlier orders, and see how the later ones would have been served",
    "compare": "put today, the plan and your what-if scenarios side by side",
    "budget": "show the most service that each stock value buys",
}


def parser() -> argparse.ArgumentParser:
    main = argparse.ArgumentParser(
        prog="planner",
        description="Reorder points for spare parts in one distribution centre and its depots.",
        epilog="To start: planner init example.xlsx --example, then planner plan example.xlsx. "
        "Each month: planner review, type your decisions in its results, then planner export.",
    )
    main.add_argument("--version", action="version", version=f"planner {__version__}")
    commands = main.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, text: str) -> argparse.ArgumentParser:
        description = f"{text[0].upper()}{text[1:]}."
        return commands.add_parser(name, help=text, description=description, allow_abbrev=False)

    init = command("init", "make a new workbook")
    init.add_argument("book", type=Path, help=".xlsm with buttons and formulas, or plain .xlsx")
    init.add_argument("--example", action="store_true", help="fill it with a made-up company")

    workflows = {name: command(name, text) for name, text in _WORKFLOWS.items()}
    for name, workflow in workflows.items():
        _add_common(workflow, name)
    workflows["simulate"].add_argument(
        "--current", action="store_true", help="try today's reorder points, not the plan's"
    )
    workflows["backtest"].add_argument(
        "--split", metavar="DATE", help="the first day of the later orders, such as 2025-01-01"
    )
    workflows["backtest"].add_argument(
        "--every", metavar="N", help="plan again every N months (default: never)"
    )
    workflows["compare"].add_argument(
        "--what-if",
        action="append",
        default=[],
        type=_setting,
        metavar="NAME=VALUE",
        help='a setting of one more scenario, as in "Supplier delay (days)=30"; give it again for '
        'more, as in "What-if supplier=Acme"',
    )
    accept = workflows["review"].add_mutually_exclusive_group()
    accept.add_argument(
        "--accept-all", action="store_true", help="accept the rows that have no decision yet"
    )
    accept.add_argument(
        "--accept-below",
        type=float,
        metavar="VALUE",
        help="the same, but only for items whose stock value changes by less than this",
    )

    export = command("export", "write the decided reorder points as a CSV file for the ERP")
    export.add_argument("results", type=Path, help="the results of review, with your decisions")
    export.add_argument(
        "--out", type=Path, metavar="FILE", help="default: NAME.export.csv beside the results"
    )
    _add_settings_and_jobs(export, "Export form=min max")

    press = command("press", "do what a button does, on a workbook that is open in Excel")
    press.add_argument("button", help=", ".join(one.function.replace("_", "-") for one in BUTTONS))
    press.add_argument("book", type=Path, help="the open workbook's name, or its path")
    press.add_argument(
        "--yes", action="store_true", help="apply decisions that miss a target, without asking"
    )

    doctor = command("doctor", "check this machine's set-up, and a macro workbook's")
    doctor.add_argument("book", type=Path, nargs="?", help="an .xlsm workbook")
    doctor.add_argument(
        "--repair",
        action="store_true",
        help="make this Python yours for all workbooks, and renew the macros of one, with a backup",
    )
    doctor.add_argument(
        "--selftest",
        action="store_true",
        help="press every button of the example in an Excel of its own, and write a report",
    )
    doctor.add_argument(
        "--report",
        type=Path,
        metavar="FILE",
        help="where --selftest writes its report (default: planner-selftest.txt in this folder)",
    )
    return main


def _add_common(command: argparse.ArgumentParser, name: str) -> None:
    command.add_argument("input", type=Path, help="a workbook, or a folder of CSV files")
    _add_settings_and_jobs(command, "Wait time (days)=7")
    command.add_argument(
        "--model", metavar="NAME", help=f"{', '.join(MODELS)} (default: the setting Model)"
    )
    if name != "budget":  # a budget is shared by all items
        only = "only this item; give it again for more items"
        command.add_argument(
            "--item",
            action="append",
            required=name == "explain",
            metavar="CODE",
            help="the item to explain" if name == "explain" else only,
        )
    command.add_argument(
        "--demand", type=Path, metavar="FILE", help="read the order lines from this file"
    )
    default = "none" if name == "check" else "NAME.results.xlsx beside the input"
    command.add_argument(
        "--out",
        type=Path,
        metavar="PATH",
        help=f"a workbook if it ends in .xlsx, else a folder of CSV files (default: {default})",
    )


def _add_settings_and_jobs(command: argparse.ArgumentParser, example: str) -> None:
    command.add_argument(
        "--set",
        action="append",
        default=[],
        type=_setting,
        metavar="NAME=VALUE",
        help=f'change a setting for this run, as in "{example}"; give it again for more',
    )
    command.add_argument(
        "--jobs", type=_jobs, metavar="N", help="how many processor cores to use (default: all)"
    )


def _setting(text: str) -> tuple[str, str]:
    name, sign, value = text.partition("=")
    if not sign:
        raise argparse.ArgumentTypeError(f'{text!r} has no "="; write it as "Wait time (days)=7"')
    return name.strip(), value.strip()


def _jobs(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least 1")
    return int(text)
