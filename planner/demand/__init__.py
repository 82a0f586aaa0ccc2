"""From order lines to a forecast of each item's demand at each depot."""
