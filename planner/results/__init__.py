"""Result sheets, each described once, and the writers of result files."""
