"""Makes a new workbook: plain, or with buttons and cell formulas. Needs no Excel."""
