"""The Classes sheet."""

import pandas as pd

from planner.inputs.cleaning.rows import typed_columns
from planner.inputs.log import Log
from planner.inputs.table import InputTable
from planner.settings import Settings


def clean_classes(table: InputTable, settings: Settings, log: Log) -> pd.DataFrame:
    fields = [column.field for column in table.spec.columns]
    columns, bad = typed_columns(table, fields, None, settings, log)
    return pd.DataFrame(columns).assign(row=table.row_numbers)[~bad].reset_index(drop=True)
