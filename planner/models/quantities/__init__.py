"""Choosing order quantities. docs/method/order-quantities.md has the method."""
