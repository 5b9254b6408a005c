"""Expressions: their tree, their one meaning, and its two executions, on numbers and on batches."""
