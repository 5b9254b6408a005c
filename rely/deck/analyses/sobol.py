"""SOBO."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from rely.deck.idle_items import note_idle
from rely.deck.options import Context
from rely.deck.plan import Step
from rely.deck.run import Run
from rely.deck.surfaces import variability
from rely.deck.surfaces.samples import physical_axes
from rely.diagnostics import note
from rely.methods.variability.sobol import Shares, SobolIndices, sobol_by_sampling, sobol_from_chaos
from rely.results import Analysis, Cell, Table

_FEWEST_SAMPLES = 32
_MOST_AXES = 1000
_MOST_VALUES = 2 * 10**7
_PAIRED_AXES = 30
_LISTED_PAIRS = 10


def check(step: Step, context: Context) -> None:
    record, joint = step.record, step.problem.joint
    if physical_axes(joint) is None:
        message = "Sobol' indices need independent variables, and these are dependent"
        hint = "CORR, V1 to V4, fields and mixtures make them so; FORM's importance factors allow for that"
        raise record.error(None, "dependent-inputs", message, hint)
    variability.check_method(record, joint.dimension)
    if record.text("METH") == "PCE":
        return
    note_idle(record, {"DEG": "without METH PCE"}, context)
    if joint.dimension > _MOST_AXES:
        message = f"SOBO takes {_MOST_AXES} random variables at most, and there are {joint.dimension}"
        raise record.error(None, "too-many-variables", message)
    most = _MOST_VALUES // joint.dimension
    if not _FEWEST_SAMPLES <= _samples(step) <= most:
        message = f"with METH QMC and {joint.dimension} variables, NSPL must be {_FEWEST_SAMPLES} to {most}"
        raise record.error("NSPL", "out-of-range", message, "METH PCE needs far fewer calls")


def run(run: Run) -> Iterator[Analysis]:
    axes, samples = run.problem.joint.axes, _samples(run.step)
    details: dict[str, Any] = {"method": run.record.text("METH"), "samples": samples}
    run.tell(*variability.unbounded_scatter(run.problem))
    if run.record.text("METH") == "PCE":
        expansion, details["chaos"] = variability.chaos_of(run, samples)
        found = sobol_from_chaos(expansion)
    else:
        run.expect(samples * (2 * len(axes) + 2))
        found = sobol_by_sampling(run.limit_state(), samples=samples, rng=run.rng())
    ranking = np.argsort(-found.total.value, kind="stable").tolist()
    pairs = list(combinations(sorted(ranking[:_PAIRED_AXES]), 2))
    if len(axes) > _PAIRED_AXES:
        run.tell(
            note("leading-pairs", f"second-order indices are given for the {_PAIRED_AXES} leading variables")
        )
    details |= {"mean": found.mean, "std": found.std, "sobol": _by_name(found, axes, pairs)}
    yield run.result(
        diagnostics=found.diagnostics, details=details, tables=_tables(found, axes, ranking, pairs)
    )


def _samples(step: Step) -> int:
    return variability.sample_count(step.record, step.problem, step.lsf, formula=2**14, solver=2**8)


def _figures(shares: Shares, at: int | tuple[int, int]) -> list[float]:
    """An index and the ends of its interval, none of which can leave 0 to 1."""
    value, margin = float(shares.value[at]), float(shares.margin[at])
    return [min(max(0.0, figure), 1.0) for figure in (value, value - margin, value + margin)]


def _by_name(found: SobolIndices, axes: Sequence[str], pairs: Sequence[tuple[int, int]]) -> dict[str, Any]:
    entry: dict[str, Any] = {
        key + end: {} for end in ("", "_interval") for key in ("first", "total", "second")
    }
    for key, shares in (("first", found.first), ("total", found.total)):
        for i, name in enumerate(axes):
            entry[key][name], *entry[f"{key}_interval"][name] = _figures(shares, i)
    for i, j in sorted([*pairs, *(pair[::-1] for pair in pairs)]):
        value, *interval = _figures(found.second, (i, j))
        entry["second"].setdefault(axes[i], {})[axes[j]] = value
        entry["second_interval"].setdefault(axes[i], {})[axes[j]] = interval
    return entry


def _tables(
    found: SobolIndices, axes: Sequence[str], ranking: Sequence[int], pairs: Sequence[tuple[int, int]]
) -> Iterator[Table]:
    def shown(shares: Shares, at: int | tuple[int, int]) -> list[Cell]:
        return [round(figure, 4) for figure in _figures(shares, at)]

    columns = ("Variable", "First order", "95 % from", "to", "Total", "95 % from", "to")
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (axes[i], *shown(found.first, i), *shown(found.total, i)) for i in ranking
    )
    yield Table("Shares of the variance", columns, rows)
    if leading := sorted(pairs, key=lambda pair: -found.second.value[pair])[:_LISTED_PAIRS]:
        rows = tuple((f"{axes[i]}, {axes[j]}", *shown(found.second, (i, j))) for i, j in leading)
        yield Table("Largest interactions", ("Pair", "Second order", "95 % from", "to"), rows)
