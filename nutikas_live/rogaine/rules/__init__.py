"""Scoring, ranking and judging: pure functions, with no I/O and no clock."""
