"""What one cell means: a number, a date, a code or a choice."""
