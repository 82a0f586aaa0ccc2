"""The speed and memory of planning, as docs/benchmarks.md reports them.

    python -m benchmarks.speed [JOB ...] [--csv FOLDER --xlsx BOOK --large FOLDER] [--runs 1]

Each job runs in one process, and times are CPU seconds. Without the paths, the portfolios come from
benchmarks/portfolio.py. Needs the `test` extra.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np
import psutil
from threadpoolctl import threadpool_limits

from benchmarks import plain, portfolio
from benchmarks.memory import memory_samples
from planner import models
from planner.excel.udfs import PLAN_NETWORK
from planner.inputs.dataset import Dataset
from planner.inputs.read import load
from planner.network import DAYS_A_YEAR, Network
from planner.parallel import Runner
from planner.portfolio.build import Portfolio, build_portfolio
from planner.workflows.plan.proposal import solve
from tests.models.thesis import published

Lines = Iterator[tuple[str, str]]
PLAIN_SAMPLE = 40
PLAIN_MOST_SECONDS = 0.02
"""Heavier items, by `rough_seconds`, take the plain formula minutes: they are left out."""


class Jobs:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self._options, self._scratch = options, scratch

    def engine(self) -> Lines:
        for sizes in ("observed", "pooled"):
            built = self._portfolio(sizes)
            seconds = _median(partial(solve, built, Runner()), self._options.runs)
            yield f"Exact plan, engine alone, {sizes}", f"{seconds:.1f} s"

    def slowest(self) -> Lines:
        for sizes in ("observed", "pooled"):
            networks = self._portfolio(sizes).networks
            seconds = max(_median(partial(models.optimise, network), 1) for network in networks)
            yield f"The slowest single item, {sizes}", f"{seconds:.2f} s"

    def ratios(self) -> Lines:
        networks = self._portfolio("observed").networks
        exact = _median(partial(models.optimise_many, networks), 1)
        avsl = _median(partial(models.optimise_many, networks, "AVSL"), 1)
        yield "AVSL ÷ exact, one core", f"{avsl:.1f} s ÷ {exact:.1f} s = {avsl / exact:.1f}"
        light = [n for n in networks if models.rough_seconds(n) < PLAIN_MOST_SECONDS]
        sample = light[:: max(len(light) // PLAIN_SAMPLE, 1)]
        start = time.process_time()
        least = [plain.least_total_stock(network) for network in sample]
        slow = time.process_time() - start
        tuned = _median(partial(models.optimise_many, sample), 3)
        policies = models.optimise_many(sample)
        same = sum(total == p.total_stock for total, p in zip(least, policies, strict=True))
        yield (
            f"Plain formula ÷ exact, {len(sample)} light items ({same} with the same sum)",
            f"{slow:.1f} s ÷ {tuned:.3f} s = {slow / tuned:.0f}",
        )

    def plan(self) -> Lines:
        book = self._options.xlsx or self._made("book.xlsx", 10_000)
        for sizes in ("observed", "pooled"):
            runs = [self._plan(book, "out.xlsx", sizes) for _ in range(self._options.runs)]
            yield f"`plan`, .xlsx to .xlsx, {sizes}", _shown(*sorted(runs)[len(runs) // 2])

    def one_item(self) -> Lines:
        book = self._scratch / "example.xlsx"
        _command("init", book, "--example")
        item = load(book).items["item"].iloc[0]
        runs = [_command("plan", book, "--item", item, "--jobs", 1) for _ in range(5)]
        yield "`plan` for one item of the example", _shown(*sorted(runs)[2])

    def formula(self) -> Lines:
        for table in ("table_11", "table_15"):
            network = published.network(table)
            call = partial(PLAN_NETWORK, _cells(network), network.lead_time, network.order_quantity)
            total = sum(row[1] for row in call()[1:])
            seconds = _median(call, 21)
            yield f"PLAN_NETWORK, {network.name} (total stock {total})", f"{seconds * 1e3:.1f} ms"

    def thesis(self) -> Lines:
        built = self._portfolio("observed")
        for model in ("vNext", "SVSL", "AVSL", "EVSL"):
            chosen = replace(built, settings=replace(built.settings, model=model))
            start = time.process_time()
            plan = solve(chosen, Runner())
            seconds = time.process_time() - start
            rows = plan.portfolio.locations.assign(**plan.policy)
            faults = rows["service"][rows["has_target"] & (rows["orders_a_year"] > 0)].isna().sum()
            yield f"{model}, engine alone ({faults} failed or without a figure)", f"{seconds:.1f} s"

    def large(self) -> Lines:
        source = self._options.large or self._made("large", 100_000)
        for sizes in ("pooled", "observed"):
            small, large = self._plan(self._csv, "small", sizes), self._plan(source, "out", sizes)
            yield f"`plan`, CSV to CSV, {sizes}", _shown(*small)
            yield "The same for 100,000 items", f"{_shown(*large)}: {large[0] / small[0]:.1f} times"

    @cached_property
    def _csv(self) -> Path:
        return self._options.csv or self._made("csv", 10_000)

    @cached_property
    def _data(self) -> Dataset:
        return load(self._csv)

    def _portfolio(self, sizes: str) -> Portfolio:
        settings = replace(self._data.settings, demand_estimate=sizes)
        return build_portfolio(replace(self._data, settings=settings))

    def _made(self, name: str, items: int) -> Path:
        portfolio.save(portfolio.make(items), self._scratch / name)
        return self._scratch / name

    def _plan(self, source: Path, out: str, sizes: str) -> tuple[float, int]:
        return _command(
            "plan",
            source,
            "--out",
            self._scratch / out,
            "--set",
            f"Demand estimate={sizes}",
            "--jobs",
            1,
        )


def _median(function: Callable[[], object], runs: int) -> float:
    seconds = []
    for _ in range(runs):
        start = time.process_time()
        function()
        seconds.append(time.process_time() - start)
    return statistics.median(seconds)


def _command(*arguments: object) -> tuple[float, int]:
    """A command's CPU seconds, and the most bytes that it held."""
    line = [sys.executable, "-m", "planner", *map(str, arguments)]
    before = os.times()
    with psutil.Popen(line, stdout=subprocess.DEVNULL) as process, memory_samples(process) as held:
        if process.wait():
            sys.exit(f"{line} failed")
    after = os.times()
    seconds = after.children_user + after.children_system
    return seconds - before.children_user - before.children_system, max(held)


def _cells(network: Network) -> list[list[object]]:
    """The depots, as the range that a network formula takes."""
    header = ["Depot", "Orders a year", "Lead time (days)", "Order quantity", "Wait time (days)"]
    rows: list[list[object]] = [[*header, "Order sizes"]]
    for one in network.depots:
        orders = one.orders_per_day * published.HISTORY_DAYS
        counts = [round(orders * weight / sum(one.weights)) for weight in one.weights]
        sizes = "; ".join(map(str, np.repeat(one.sizes, counts)))
        yearly = one.orders_per_day * DAYS_A_YEAR
        rows.append([one.name, yearly, one.lead_time, one.order_quantity, one.target.wait, sizes])
    return rows


def _shown(seconds: float, memory: int) -> str:
    return f"{seconds:.1f} s, {memory / 1e9:.2f} GB"


def main() -> None:
    names = [name for name in vars(Jobs) if not name.startswith("_")]
    parser = argparse.ArgumentParser(description="Measure the speed and memory of planning.")
    parser.add_argument("jobs", nargs="*", default=names, help=", ".join(names))
    parser.add_argument("--csv", type=Path, help="10,000 items, as CSV files")
    parser.add_argument("--xlsx", type=Path, help="the same, as a workbook")
    parser.add_argument("--large", type=Path, help="100,000 items, as CSV files")
    parser.add_argument("--runs", type=int, default=1, help="take the median of so many")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, threadpool_limits(1):
        jobs = Jobs(options, Path(scratch))
        for name in options.jobs:
            for job, figure in getattr(jobs, name)():
                print(f"| {job} | {figure} |", flush=True)


if __name__ == "__main__":
    main()
