"""Exit statuses."""

DONE = 0
FAILED = 1
"""An analysis or a check failed."""
BAD_INPUT = 2
INTERRUPTED = 130
