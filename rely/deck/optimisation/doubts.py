"""What RBDO says about an optimum, or about a target that it misses."""

from collections.abc import Iterator, Sequence

import numpy as np

from rely.deck.run import Run
from rely.deck.surfaces import variability
from rely.diagnostics import Diagnostic, error, note, warning
from rely.methods.optimisation.optimum import Optimiser
from rely.methods.optimisation.requirement import Assessment
from rely.methods.optimisation.space import DesignSpace


def unreachable(
    run: Run, space: DesignSpace, names: Sequence[str], found: Assessment, stationary: bool
) -> Diagnostic:
    worst, robust = int(found.indices.argmin()), "KSIG" in run.record
    item, index = ("KSIG", "mean/std") if robust else ("BETA", "beta")
    state = (
        f"has {index} = {found.indices[worst]:.4f}"
        if not found.tangents or found.tangents[worst].form
        else "always fails"
    )
    best = f"at the safest design found, {space.describe(found.design)}, {names[worst]} {state}"
    target, place = f"{item} {run.record.number(item):g}", run.record.place_of(item)
    if not stationary:
        hint = "raise MIT, start from another design, or use OPTA DE"
        return error("target-missed", f"the search ended without reaching {target}: {best}", place, hint)
    hint = "widen MIN and MAX or lower the target"
    hint += "" if run.record.text("OPTA") == "DE" else "; OPTA DE searches the whole range"
    return error("unreachable-target", f"the target {target} is unreachable: {best}", place, hint)


def doubts(run: Run, names: Sequence[str], found: Assessment, stationary: bool) -> Iterator[Diagnostic]:
    if not stationary:
        message = "the design meets the target, but the search ended where a cheaper one seems near"
        hint = "check that MIN and MAX bound the cost; raise MIT, or use OPTA DE"
        yield warning("not-converged", message, hint=hint)
    for name, tangent in zip(names, found.tangents, strict=False):
        if not tangent.form:
            yield never_fails(name)
    if found.moments:
        yield from variability.unbounded_scatter(run.problem)
    for name, moments in zip(names, found.moments, strict=False):
        if moments.mean_interval and moments.std_interval and moments.std:
            least = moments.mean_interval[0] / moments.std_interval[1]
            if least < run.record.number("KSIG"):
                message = (
                    f"the moments of {name} are sampled, and its true mean/std may be as low as {least:.3g}"
                )
                tell = warning if least < 0.95 * run.record.number("KSIG") else note
                yield tell("sampled-moments", message, hint="raise NSPL")


def never_fails(name: str) -> Diagnostic:
    message = f"no failure of {name} was found at this design, so it has no beta and passes as safe"
    return warning("never-fails", message, hint="check it by sampling; a condition without scatter is a CONS")


def scope(optimiser: Optimiser, found: Assessment, stationary: bool) -> Iterator[Diagnostic]:
    """Says so where the target has not decided the design, or does not cover the whole structure."""
    designs = np.array([visited.design for visited in optimiser.history])
    indices = np.array([visited.indices for visited in optimiser.history])
    if np.ptp(designs, axis=0).any() and np.ptp(indices, axis=0).max() < 1e-6:
        message = "the design has changed, but the safety of no function has changed with it"
        yield warning("design-without-effect", message, hint="check that the model uses the design variables")
    elif stationary and not optimiser.is_tight(found):
        message = "the optimum is safer than the target: bounds, constraints or the cost alone decide it"
        yield note("slack-target", message)
    forms = [tangent.form for tangent in found.tangents if tangent.form]
    if len(forms) > 1:
        message = (
            "the target holds for each function alone; by FORM, the probability that any of them fails "
            f"is at most {min(sum(form.pf for form in forms), 1.0):.3g}"
        )
        yield note("each-function", message)
