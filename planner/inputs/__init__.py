"""From a workbook, CSV files or DataFrames to clean tables."""
