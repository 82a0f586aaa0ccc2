"""Running the self-test against a stand-in: on a part of the example, and in this process."""

import io
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from pathlib import Path

import pandas as pd

from planner.cli import main
from planner.example import example_tables
from planner.excel.selftest import expect
from planner.excel.selftest.run import selftest
from planner.excel.selftest.steps import all_steps

OPENING_STEPS = 3


@cache
def part_of_the_example(items=6, depots=3):
    """Items from all over the list, with a short simulation and no scenarios."""
    tables = example_tables()
    codes = tables["Items"]["Item"]
    kept = {
        "Item": codes.iloc[1 :: len(codes) // items][:items],
        "Depot": tables["Depots"]["Depot"][:depots],
    }
    part = {}
    for name, rows in tables.items():
        for column in kept.keys() & set(rows):
            rows = rows[rows[column].isin(kept[column])]
        if len(rows) and name != "Scenarios":
            part[name] = rows.reset_index(drop=True)
    part["Items"] = part["Items"].drop(columns="Replaced by")
    quick = pd.DataFrame({"Setting": ["Simulation years"], "Value": [20]})
    part["Settings"] = pd.concat([part["Settings"], quick], ignore_index=True)
    return part


def run_in_this_process(arguments):
    printed = io.StringIO()
    with redirect_stdout(printed), redirect_stderr(printed):
        code = main([*arguments, "--jobs", "1"])
    expect(code == 0, f"planner {arguments[0]} failed: {printed.getvalue()}")


def run_once(arguments, outputs={}):  # noqa: B006
    """Every test that takes the same part of the example gets the same results."""
    command, _, *flags, out = arguments
    if (key := (command, *flags)) not in outputs:
        run_in_this_process(arguments)
        outputs[key] = Path(out).read_bytes()
    Path(out).write_bytes(outputs[key])


def run_selftest(excel, folder, *only, tables=None):
    """Each step's fault, by its name. `only` has the ends of the names of the steps to take."""
    steps = all_steps(excel)
    if only:
        named = [next(step for step in steps if step.name.endswith(end)) for end in only]
        steps = steps[:OPENING_STEPS] + named
    outcomes = selftest(
        excel,
        tables or part_of_the_example(),
        folder / "report.txt",
        steps=steps,
        run_command=run_in_this_process if tables else run_once,
    )
    return {outcome.step: outcome.fault for outcome in outcomes}


def failed(faults):
    return {step: fault for step, fault in faults.items() if fault}
