"""The samples of an earlier Monte Carlo run, checked before they are counted again."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from rely.arrays import Matrix
from rely.deck.run import Run
from rely.deck.sampling.files import StoredSamples, read_samples
from rely.diagnostics import warning

_RECOMPUTED = 1000
_UNLIKELY = 6.0
"""Standard errors."""


def earlier_samples(run: Run, path: Path, names: Sequence[str]) -> StoredSamples:
    """The distinct rows of a SAVE file with these limit states. Rows of another problem are an InputError."""
    values, u = read_samples(path, run.problem.joint, len(names))
    _, first = np.unique(np.ascontiguousarray(u).view(f"V{8 * u.shape[1]}"), return_index=True)
    if len(first) < len(u):
        message = f"{len(u) - len(first):,} rows of {path.name} repeat earlier ones and are not counted"
        hint = "runs with one seed draw the same samples, unless they continue each other with REST"
        run.tell(warning("repeated-samples", message, run.record.place_of("REST"), hint))
        values, u = values[np.sort(first)], u[np.sort(first)]
    if len(u) and not _is_random_sample(u):
        message = f"the rows of {path.name} are no random sample of the variables"
        hint = "REST takes the SAVE file of an MC, not its FSAV file or the points of an EXDS"
        raise run.record.error("REST", "foreign-samples", message, hint)
    if len(u) and run.problem.model.cheap and (name := _changed(run, names, values, u)):
        message = f"the values of {name} in {path.name} are not those of its formula"
        hint = "the limit state has changed since they were saved; start a new file"
        raise run.record.error("REST", "foreign-samples", message, hint)
    return StoredSamples(values, u)


def compare_counts(run: Run, name: str, earlier: tuple[int, int], total: tuple[int, int]) -> None:
    """Warn if old and new samples fail at different rates. Each pair holds failures and samples."""
    (old_failures, old), (failures, samples) = earlier, total
    pf, new = failures / samples, samples - old
    scatter = math.sqrt(pf * (1 - pf) * old * new / samples)
    if abs(old_failures - pf * old) > 5 * scatter + 2:
        message = (
            f"{name} fails in {old_failures:,} of the {old:,} stored samples, "
            f"but in {failures - old_failures:,} of the {new:,} new ones"
        )
        hint = "if the model has changed since the file was written, start a new file"
        run.tell(warning("foreign-samples", message, run.record.place_of("REST"), hint))


def _is_random_sample(u: Matrix) -> bool:
    """Whether the first two moments of every axis fit the standard normal distribution."""
    count, dimension = u.shape
    # Wilson and Hilferty: the cube root of a mean of n squares is normal, with variance 2/(9n).
    squares = np.append((u**2).mean(axis=0), (u**2).mean())
    variance = 2 / (9 * count * np.append(np.ones(dimension), dimension))
    spread = (np.cbrt(squares) - 1 + variance) / np.sqrt(variance)
    return bool(max(np.abs(u.mean(axis=0)).max() * math.sqrt(count), np.abs(spread).max()) < _UNLIKELY)


def _changed(run: Run, names: Sequence[str], values: Matrix, u: Matrix) -> str | None:
    """A limit state whose stored values differ from its formula's by more than rounding to four digits."""
    rows = np.union1d(np.arange(min(len(u), _RECOMPUTED)), np.argsort(values[:, -1])[:_RECOMPUTED])
    found = run.uncounted(names)(u[rows])
    for name, now, stored in zip(names, found.T, values[rows].T, strict=True):
        finite = now[np.isfinite(now)]
        scatter = float(np.median(np.abs(finite - np.median(finite)))) if len(finite) else 0.0
        if np.isclose(stored, now, rtol=2e-3, atol=5e-3 * scatter, equal_nan=True).mean() < 0.99:
            return name
    return None
