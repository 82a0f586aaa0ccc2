"""The commands as Python functions: a path or DataFrames in, a Report out.

Each imports its workflow when it is called, so that a command loads only what it needs.
"""

import os
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from datetime import date
from functools import partial
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias, TypedDict, Unpack

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.names import closest, did_you_mean
from planner.inputs.read import load
from planner.network import Network, whole_number
from planner.parallel import Progress, Runner
from planner.sheets.report import Report
from planner.sheets.sheet import Sheet

PathLike: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = PathLike | Mapping[str, pd.DataFrame]
"""A workbook, a folder of CSV files, or a DataFrame for each sheet, by the sheet's name."""
Items: TypeAlias = Iterable[str] | None


class Options(TypedDict, total=False):
    """The keyword arguments that all these functions take.

    settings:  values by the setting's name, which take the place of those in the source
    model:     short for the setting Model: exact, vNext, SVSL, AVSL or EVSL
    demand:    a file that holds the history
    jobs:      the number of processes, or None for one for each core. The default is 1
    executor:  any `concurrent.futures` executor, to use instead of processes of our own
    progress:  called with the step's name, the items done and their total
    """

    settings: Mapping[str, object]
    model: str | None
    demand: PathLike | None
    jobs: int | None
    executor: Executor | None
    progress: Progress | None


def check(source: Source, *, items: Items = None, **options: Unpack[Options]) -> Report:
    """The input's problems, and how each column was read, without planning.

    >>> import planner
    >>> tables = planner.example_tables()
    >>> tables["Items"].loc[0, "Price"] = -5
    >>> [str(one.cell) for one in planner.check(tables).problems if one.severity == "error"]
    ['C2']
    """
    from planner.workflows.check import check, code_list_sheets

    codes, data = _codes(items), _load(source, options)
    report = check(data, items=codes)
    sheets = report.sheets + code_list_sheets(data.code_lists)
    return _with_safe_save(replace(report, sheets=sheets), data.files)


def plan(source: Source, *, items: Items = None, **options: Unpack[Options]) -> Report:
    """The reorder points that meet the targets with the least stock.

    >>> import planner
    >>> settings = {"Fill rate target": "98%"}
    >>> planner.plan(planner.example_tables(), items=["FL-1001"], settings=settings)
    <Report: Summary, Reorder points, Problems; ...>
    """
    from planner.workflows.planning import plan

    codes, data = _codes(items), _load(source, options)
    return _with_safe_save(plan(data, items=codes, runner=_runner(options)), data.files)


def simulate(
    source: Source, *, items: Items = None, current: bool = False, **options: Unpack[Options]
) -> Report:
    """The simulated service and cost of the plan, or of the `current` reorder points.

    For one Network, see `simulate_policy`.

    >>> import planner
    >>> report = planner.simulate(planner.example_tables(), items="FL-1001", current=True)
    >>> report["Simulation"]["Location"][0]
    'DC'
    """
    from planner.workflows.simulate.run import simulate

    _check_flag("current", current)
    codes, data = _codes(items), _load(source, options)
    report = simulate(data, items=codes, current=current, runner=_runner(options))
    return _with_safe_save(report, data.files)


def compare(
    source: Source,
    *,
    items: Items = None,
    what_if: Mapping[str, object] | None = None,
    **options: Unpack[Options],
) -> Report:
    """Today's reorder points, the plan, the source's scenarios and all models, side by side.

    `what_if` gives the settings of one more scenario, such as {"Supplier delay (days)": 30}.
    The thesis's models are then left out, unless `settings` asks for them.

    >>> import planner
    >>> tables = planner.example_tables()
    >>> del tables["Scenarios"]
    >>> report = planner.compare(tables, items="DR-2804", settings={"Simulation years": 20})
    >>> report["Comparison"]["Scenario"][0]
    'Current'
    """
    from planner.workflows.compare.run import compare

    _check("what_if", what_if, isinstance(what_if, Mapping | None), "a dict of settings by name")
    if what_if:
        options["settings"] = {"Compare models": "no", **(options.get("settings") or {})}
    codes, data = _codes(items), _load(source, options)
    report = compare(data, items=codes, what_if=what_if or {}, runner=_runner(options))
    return _with_safe_save(report, data.files)


def explain(source: Source, item: str, **options: Unpack[Options]) -> Report:
    """Why one item got its numbers.

    >>> import planner
    >>> planner.explain(planner.example_tables(), "FL-1001")
    <Report: Explain, Problems; ...>
    """
    from planner.workflows.explain.run import explain

    _check("item", item, isinstance(item, str | Real), "one item's code")
    data = _load(source, options)
    return _with_safe_save(explain(data, str(item), runner=_runner(options)), data.files)


def backtest(
    source: Source,
    *,
    items: Items = None,
    split: date | str | None = None,
    every: int | str | None = None,
    **options: Unpack[Options],
) -> Report:
    """Plan on the history before the day `split`, and replay the later orders against that plan.

    With `every`, it plans again after each such number of months. The two are short for the
    settings Backtest split and Backtest replan (months).

    >>> import planner
    >>> report = planner.backtest(planner.example_tables(), items="FL-1001", split="2025-01-01")
    >>> "Promised service" in report["Backtest"]
    True
    """
    from planner.workflows.backtest.run import backtest

    _check("split", split, isinstance(split, date | str | None), "a date, such as '2025-01-01'")
    _check("every", every, isinstance(every, Real | str | None), "a number of months")
    shorthands = {"Backtest split": split, "Backtest replan (months)": every}
    codes, data = _codes(items), _load(source, options, shorthands)
    return _with_safe_save(backtest(data, items=codes, runner=_runner(options)), data.files)


def budget(source: Source, **options: Unpack[Options]) -> Report:
    """The most service that each stock value buys, over the whole portfolio.

    >>> import planner
    >>> curve = planner.budget(planner.example_tables())["Budget curve"]
    >>> bool(curve["Expected service"].max() > 0.99)
    True
    """
    from planner.workflows.budget.run import budget

    data = _load(source, options)
    return _with_safe_save(budget(data, runner=_runner(options)), data.files)


def review(
    source: Source,
    results: PathLike | None = None,
    *,
    items: Items = None,
    accept_all: bool = False,
    accept_below: float | None = None,
    **options: Unpack[Options],
) -> Report:
    """What the plan changes. It goes on from the review and the decisions saved at `results`.

    >>> import planner
    >>> report = planner.review(planner.example_tables(), items="FL-1001", accept_all=True)
    >>> set(report["Review"]["Decision"])
    {'accept'}
    """
    from planner.workflows.review.files import read_results
    from planner.workflows.review.run import review

    _check_path("results", results)
    _check_flag("accept_all", accept_all)
    _check("accept_below", accept_below, isinstance(accept_below, Real | None), "an amount")
    codes, data = _codes(items), _load(source, options)
    report = review(
        data,
        read_results(results),
        items=codes,
        accept_all=accept_all,
        accept_below=accept_below,
        runner=_runner(options),
    )
    return _with_safe_save(report, data.files)


def export(results: PathLike, out: PathLike | None = None, **options: Unpack[Options]) -> Report:
    """The decided reorder points of a saved review; also as a CSV file, if `out` is given.

    >>> import planner, tempfile
    >>> review = planner.review(planner.example_tables(), items="FL-1001", accept_all=True)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     review.save(folder)
    ...     list(planner.export(folder)["Export"])
    ['Item', 'Location', 'Reorder point', 'Order quantity']
    """
    from planner.workflows.review.export import export_results

    _check("results", results, isinstance(results, str | os.PathLike), "the path of a saved review")
    _check_path("out", out)
    _check_options(options, Options.__optional_keys__ - {"demand", "model"})
    report = export_results(results, out, options.get("settings"), _runner(options))
    return _with_safe_save(report, [Path(results).absolute()])


def _load(source: Source, options: Options, shorthands: Mapping[str, object] = {}) -> Dataset:
    """`shorthands` are settings that have a keyword of their own, which wins if it is given."""
    if isinstance(source, Network):
        raise TypeError("source cannot be a Network; use optimise, evaluate or simulate_policy")
    is_source = isinstance(source, str | os.PathLike | Mapping)
    _check("source", source, is_source, "a path, or a dict of DataFrames by sheet name")
    _check_options(options, Options.__optional_keys__)
    settings = dict(options.get("settings") or {})
    for name, value in {"Model": options.get("model"), **shorthands}.items():
        if value is not None:
            settings.pop(name, None)  # of two spellings of a setting, the later one counts
            settings[name] = value
    return load(source, settings, options.get("demand"))


def _runner(options: Options) -> Runner:
    return Runner(options.get("jobs", 1), options.get("executor"), options.get("progress"))


def _with_safe_save(report: Report, inputs: Sequence[Path]) -> Report:
    """The report, with a `save` that refuses to write over one of its `inputs`.

    That `save` also carries over the decisions and the history of a review that is at its path.
    """
    return replace(report, saver=partial(_save, inputs=tuple(inputs)))


def _save(sheets: Sequence[Sheet], path: Path, inputs: Sequence[Path]) -> list[str]:
    from planner.workflows.saving import save_results

    return save_results(sheets, path, inputs)


def _codes(items: Items) -> list[str] | None:
    if items is None:
        return None
    is_list = isinstance(items, Iterable) and not isinstance(items, bytes | pd.DataFrame)
    _check("items", items, is_list, "a list of item codes")
    return [items] if isinstance(items, str) else [str(item) for item in items]


def _check_options(options: Mapping[str, Any], known: frozenset[str]) -> None:
    if unknown := min(options.keys() - known, default=""):
        hint = did_you_mean(closest(unknown, {*known, "items"} - {unknown}))
        raise TypeError(f"unexpected keyword argument {unknown!r}{hint}")
    checks = {
        "settings": (lambda value: hasattr(value, "keys"), "a dict of values by setting name"),
        "model": (lambda value: isinstance(value, str), "a model's name, such as 'exact'"),
        "executor": (lambda value: hasattr(value, "submit"), "a concurrent.futures executor"),
        "progress": (callable, "a function of (step, done, total)"),
    }
    for name, (fits, wanted) in checks.items():
        _check(name, value := options.get(name), value is None or fits(value), wanted)
    _check_path("demand", options.get("demand"))
    if options.get("jobs") is not None:
        whole_number("jobs", options["jobs"], 1)


def _check_path(name: str, value: object) -> None:
    _check(name, value, isinstance(value, str | os.PathLike | None), "a path")


def _check_flag(name: str, value: object) -> None:
    fits = value is None or (pd.api.types.is_scalar(value) and value in (True, False))
    _check(name, value, fits, "True or False")


def _check(name: str, value: object, fits: bool, wanted: str) -> None:
    if not fits:
        shown = repr(value) if len(repr(value)) <= 40 else f"a {type(value).__name__}"
        raise TypeError(f"{name} must be {wanted}, not {shown}")
