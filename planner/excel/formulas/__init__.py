"""What the cell formulas in `planner.excel.udfs` are made of."""
