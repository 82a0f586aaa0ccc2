"""Reorder points for spare parts in one distribution centre and its depots."""
