"""From clean tables and a forecast to one network for each item."""
