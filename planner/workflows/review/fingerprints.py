"""Short texts by which a stored review tells whether its input, or its plan, has changed."""

import hashlib
from dataclasses import fields, replace
from datetime import date

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.portfolio.networks import KEY
from planner.portfolio.policy import POLICY
from planner.version import __version__
from planner.workflows.review.plan import Plan

_NOT_PLANNED_ON = ("columns", "files", "layouts", "lines", "tally")
"""Fields of a Dataset that only say where its tables came from, and how they were read."""
_LONG_COLUMN = 200


def input_fingerprint(data: Dataset) -> str:
    """It changes with any clean table, setting or problem of the input, and with the release."""
    parts = [getattr(data, one.name) for one in fields(data) if one.name not in _NOT_PLANNED_ON]
    history_end = data.span or date.today()  # with no demand, the history ends today
    return _digest(__version__, history_end, *parts)


def fingerprint_after_writing(before: Dataset, after: Dataset) -> str:
    """That of the input once Apply has written to Items and Stocking.

    It is "", which fits no input, if something else has changed too, such as the Demand file.
    """
    rest = replace(after, items=before.items, stocking=before.stocking, problems=before.problems)
    return input_fingerprint(after) if input_fingerprint(rest) == input_fingerprint(before) else ""


def plan_fingerprint(plan: Plan) -> str:
    """A hash of the plan's reorder points and order quantities, to tell whether it has changed."""
    return _digest(plan.evaluation[KEY], plan.evaluation[POLICY].astype(float))


def _digest(*parts: object) -> str:
    digest = hashlib.sha256()
    for part in parts:
        if isinstance(part, pd.DataFrame):
            for name, column in part.items():
                digest.update(ascii(name).encode() + _bytes(column))
        else:
            digest.update(ascii(sorted(part) if isinstance(part, frozenset) else part).encode())
    return digest.hexdigest()[:32]


def _bytes(column: pd.Series) -> bytes:
    """Bytes that stand for the column's values. pandas' hash only pays on a long column."""
    if len(column) < _LONG_COLUMN:
        return ascii(column.tolist()).encode()
    cells = column.map(repr) if column.dtype == object else column
    return pd.util.hash_pandas_object(cells, index=False).to_numpy().tobytes()
