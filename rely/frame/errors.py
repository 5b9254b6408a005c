"""The two ways in which a project's run fails: a fault of the deck, or numbers that make no structure."""

from rely.diagnostics import AnalysisError

BAD_VALUE = "bad-model-value"
MECHANISM = "mechanism"
SAMPLE_CODES = frozenset({BAD_VALUE, MECHANISM, "bad-number", "bad-index", "out-of-range"})
"""Of errors that depend on the values. The last three are the interpreter's, as for a division by zero."""


class SampleError(AnalysisError):
    """The run failed for these values, as with a negative modulus or a mechanism; others may do."""
