"""The commands as Python functions: a path or DataFrames in, a Report out."""

import os
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import TYPE_CHECKING, TypeAlias, TypedDict, Unpack

from planner.parallel import Progress, Runner
from planner.sheets.report import Report

if TYPE_CHECKING:
    import pandas as pd

    from planner.inputs.dataset import Dataset

PathLike: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = "PathLike | Mapping[str, pd.DataFrame]"
"""A workbook, a folder of CSV files, or a DataFrame for each sheet, by the sheet's name."""
Items: TypeAlias = Iterable[str] | None


class Options(TypedDict, total=False):
    """The keyword arguments that all these functions take.

    settings:  values by the setting's name, which take the place of those in the source
    demand:    a file that holds the history
    jobs:      the number of processes, or None for one for each core. The default is 1
    executor:  any `concurrent.futures` executor, to use instead of processes of our own
    progress:  called with the step's name, the items done and their total
    """

    settings: Mapping[str, object]
    demand: PathLike | None
    jobs: int | None
    executor: Executor | None
    progress: Progress | None


def check(source: Source, *, items: Items = None, **options: Unpack[Options]) -> Report:
    """The input's problems."""
    from planner.workflows import check

    return check.check(_load(source, options), items=_codes(items))


def plan(source: Source, *, items: Items = None, **options: Unpack[Options]) -> Report:
    """The least reorder points that meet every target."""
    from planner.workflows.plan.run import plan

    return plan(_load(source, options), items=_codes(items), runner=_runner(options))


def simulate(
    source: Source, *, items: Items = None, current: bool = False, **options: Unpack[Options]
) -> Report:
    """The simulated service and cost of the plan, or of the `current` reorder points."""
    from planner.workflows.simulate.run import simulate

    data = _load(source, options)
    return simulate(data, items=_codes(items), current=current, runner=_runner(options))


def compare(source: Source, *, items: Items = None, **options: Unpack[Options]) -> Report:
    """The current reorder points, all models and the source's scenarios, side by side."""
    from planner.workflows.compare.run import compare

    return compare(_load(source, options), items=_codes(items), runner=_runner(options))


def explain(source: Source, item: str, **options: Unpack[Options]) -> Report:
    """Why one item got its numbers."""
    from planner.workflows.explain.run import explain

    return explain(_load(source, options), str(item), runner=_runner(options))


def backtest(source: Source, *, items: Items = None, **options: Unpack[Options]) -> Report:
    """Promised against achieved service, on the orders after the setting `Backtest split`."""
    from planner.workflows.backtest.run import backtest

    return backtest(_load(source, options), items=_codes(items), runner=_runner(options))


def review(
    source: Source,
    results: PathLike | None = None,
    *,
    items: Items = None,
    accept_all: bool = False,
    accept_below: float | None = None,
    **options: Unpack[Options],
) -> Report:
    """What the plan changes. It goes on from the review and the decisions saved at `results`."""
    from planner.workflows import review
    from planner.workflows.review.files import read_results

    return review.review(
        _load(source, options),
        read_results(results),
        items=_codes(items),
        accept_all=accept_all,
        accept_below=accept_below,
        runner=_runner(options),
    )


def export(results: PathLike, out: PathLike | None = None, **options: Unpack[Options]) -> Report:
    """The decided reorder points of a saved review; also as a CSV file, if `out` is given."""
    from planner.workflows.review.files import export_results

    _check_names(options, Options.__optional_keys__ - {"demand"})
    return export_results(results, out, options.get("settings"), _runner(options))


def _check_names(options: Options, known: frozenset[str] = Options.__optional_keys__) -> None:
    if unknown := options.keys() - known:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")


def _load(source: Source, options: Options) -> "Dataset":
    from planner.inputs.read import load

    _check_names(options)
    return load(source, options.get("settings") or {}, options.get("demand"))


def _runner(options: Options) -> Runner:
    return Runner(options.get("jobs", 1), options.get("executor"), options.get("progress"))


def _codes(items: Items) -> list[str] | None:
    if items is None:
        return None
    return [items] if isinstance(items, str) else [str(item) for item in items]
