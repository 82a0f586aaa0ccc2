"""The Excel front door: the workbook, its buttons and its cell formulas."""
