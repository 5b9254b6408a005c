"""What the estimates of this package say about their own errors."""

import numpy as np
from scipy import special

from rely.arrays import Array
from rely.diagnostics import AnalysisError, Diagnostic, error, warning


def jackknife_margin(without_each: Array) -> Array:
    """Half the width of a 95 % interval, from a statistic computed without each group in turn (axis 0)."""
    groups = len(without_each)
    return np.asarray(special.stdtrit(groups - 1, 0.975) * np.sqrt((groups - 1) * without_each.var(axis=0)))


def runs_left_out(usable: int, samples: int) -> list[Diagnostic]:
    """Samples without a finite value are left out with a warning, as long as they are the fewer."""
    if usable == samples:
        return []
    message = f"{samples - usable} of {samples} samples have no finite value"
    if 2 * usable <= samples:
        raise AnalysisError(error("too-many-failed-runs", f"{message}, which leaves too few"))
    return [warning("failed-runs-left-out", f"{message} and are left out, so the figures may be biased")]
