"""Files to raw sheets."""
