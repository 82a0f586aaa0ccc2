"""Explain: why one item got its numbers."""
