"""FORM and SORM of a system, in the user's terms."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from rely.deck.run import Run
from rely.deck.search.design_points import correlation_table, describe_points
from rely.deck.search.systems import Analyse, solve_system, system_of
from rely.diagnostics import note
from rely.methods.search.systems.bounds import correlations
from rely.methods.search.systems.system_form import Component
from rely.results import Analysis, Table

_DESCRIBED_MODES = 20


def system_result(run: Run, analyse: Analyse) -> Analysis | None:
    """None if the system has no components, so that it must be searched as one function."""
    system = system_of(run)
    if system is None:
        if len(run.problem.functions) > 1:
            message = "the system is not made of functions by MIN and MAX, so it is searched as one function"
            run.tell(note("opaque-system", message, hint="MDP LSF SYSTEM looks for all its design points"))
        return None
    components, found = solve_system(run, system, analyse)
    names = [[components[number].name for number in mode.members] for mode in found.modes]
    labels, leading = [" & ".join(members) for members in names], found.modes[:_DESCRIBED_MODES]
    points, point_tables = describe_points(
        run,
        [(mode.beta, mode.alpha) for mode in leading],
        [f"of {label}" for label in labels[: len(leading)]],
        sensitivities=found.bounds is not None,
    )
    entries = [
        _entry(run, part, share) for part, share in zip(components, found.shares.tolist(), strict=True)
    ]
    planes = {part.name: part.point.alpha for part in components if part.point}
    matrix = correlations(np.array(list(planes.values())))
    rows = tuple((entry["name"], entry["beta"], entry["pf"], entry["share"]) for entry in entries)
    tables = [Table("Components", ("Component", "Beta", "Pf", "Share"), rows)]
    if found.bounds:
        tables.append(Table("Ditlevsen's bounds on the planes' Pf", ("Lower", "Upper"), (found.bounds,)))
    else:
        cuts = tuple((label, mode.pf, mode.share) for label, mode in zip(labels, leading, strict=False))
        tables.append(Table("Likeliest cut sets", ("Components that fail together", "Pf", "Share"), cuts))
    return run.result(
        pf=found.pf,
        beta=found.beta,
        design_points=[
            replace(point, details={**point.details, "components": members, "share": mode.share})
            for point, members, mode in zip(points, names, leading, strict=False)
        ],
        details={
            "components": entries,
            "cut_sets": [
                {"components": members, "pf": mode.pf, "share": mode.share}
                for members, mode in zip(names, found.modes, strict=True)
            ],
            "correlations": matrix.tolist(),
            "bounds": found.bounds and list(found.bounds),
            "integration_error": found.error,
        },
        tables=[*tables, *correlation_table(list(planes), matrix), *point_tables],
    )


def _entry(run: Run, part: Component, share: float) -> dict[str, Any]:
    point = part.point
    return {
        "name": part.name,
        "beta": part.beta if point else None,
        "pf": float(special.ndtr(-part.beta)) if point else None,
        "share": share,
        "u": point and dict(zip(run.problem.joint.axes, point.u.tolist(), strict=True)),
        "alpha": point and dict(zip(run.problem.joint.axes, point.alpha.tolist(), strict=True)),
        "optimiser": point and point.optimiser,
    }
