"""From a workbook, CSV files or DataFrames to clean tables, and from those to networks."""
