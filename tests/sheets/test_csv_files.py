"""How numbers are written to a CSV file."""

import numpy as np
import pandas as pd

from planner.sheets.csv_files import csv_bytes
from planner.sheets.sheet import Column, Table


def test_a_negative_zero_gives_no_zero_of_its_column_a_sign():
    data = pd.DataFrame({"Row": range(5), "Change": [-0.0, 0.0, -1 / 3, 2.0, np.nan]})
    table = Table("Changes", (Column("Row", "integer"), Column("Change", "money")), data)
    lines = csv_bytes(table).decode("utf-8-sig").split()
    assert lines == ["Row,Change", "0,0", "1,0", "2,-0.333333333333", "3,2", "4,"]
