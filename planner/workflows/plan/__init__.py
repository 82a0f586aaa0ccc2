"""Plan: the reorder points of every item, and the sheets that show them."""
