"""What one record, or the records of one mixture, add to the stochastic model."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from rely.probability.group import Group
from rely.probability.variable import Variable
from rely.results import Table, VariableSummary


class Part(NamedTuple):
    model: Variable | Group
    tables: Sequence[Table] = ()
    details: Mapping[str, Any] = {}
    """For the summary of a single variable."""
    summaries: Sequence[VariableSummary] = ()
    """Of a group."""
    observed: Mapping[str, tuple[float, float]] = {}
    """The range of the data, by variable."""
