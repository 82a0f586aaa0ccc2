from pathlib import Path

import pandas as pd

from planner.inputs.raw import Cells, RawSheet


def read_text(path: Path, encoding: str = "") -> RawSheet:
    """A CSV file."""
    frame = pd.read_csv(path, header=None, dtype=object, na_filter=False, encoding="utf-8-sig")
    return RawSheet(path.name, tuple(Cells.of(frame[c].tolist()) for c in frame), delimiter=",")
