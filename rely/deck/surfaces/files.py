"""Files of response surfaces: the parameter vector, one number a line, below lines `# key: JSON`.

A polynomial's vector may also come bare, as any table of one row or one column.
"""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from rely.arrays import Matrix, Vector
from rely.cadinp.record import Record
from rely.cadinp.source import read_text
from rely.deck.data_files import read_table
from rely.deck.problem import Problem
from rely.deck.surfaces.samples import physical_axes
from rely.deck.surfaces.surface import Surface
from rely.diagnostics import InputError, Place, RelyError, error, warning
from rely.methods.surrogates.chaos import Chaos
from rely.methods.surrogates.evidence import Evidence
from rely.methods.surrogates.orthogonal import Basis, Family
from rely.methods.surrogates.polynomial import Order, Polynomial
from rely.probability.joint import JointDistribution

FORMAT = 1
_MARK = "rely response surface"
_ENTRY = re.compile(r"^[ \t]*# (\w+): (.*?)\s*$", re.MULTILINE)


def save_surface(path: Path, surface: Surface, problem: Problem) -> None:
    assert surface.evidence
    structure, vector = _taken_apart(surface.model)
    header = {
        "format": FORMAT,
        "ansatz": surface.ansatz,
        "function": surface.function,
        "function_identity": problem.model.identity(surface.function),
        "axes": surface.joint.axes,
        "variables": dict(zip(surface.joint.names, _fingerprint(surface.joint).T, strict=True)),
        "warnings": [(message.code, message.message) for message in surface.history],
        "evidence": asdict(surface.evidence),
        "structure": structure,
        "check": surface.probes,
    }
    entries = (f"# {key}: {json.dumps(value, default=np.ndarray.tolist)}" for key, value in header.items())
    lines = [f"# {_MARK}", *entries, "# parameters", *(f"{value:.16e}" for value in vector)]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines) + "\n", encoding="ascii")


def load_surface(path: Path, record: Record, problem: Problem) -> Surface:
    """The surface that an RSF record asks for. A file made for something else is an InputError."""
    text = read_text(path)
    if _MARK not in text:
        return _bare_surface(path, record, problem.joint)
    try:
        header = {key: json.loads(value) for key, value in _ENTRY.findall(text)}
        if header["format"] > FORMAT:
            message = f"this surface has format {header['format']}, and this rely reads up to {FORMAT}"
            raise _refusal(path, "newer-format", message, "update rely, or fit the surface again")
        _check_variables(path, header, problem.joint)
        return _described_surface(path, header, record, problem)
    except InputError:
        raise
    except (RelyError, LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError):
        raise _refusal(
            path, "bad-surface", "this surface file is damaged or edited", "fit and save it again"
        ) from None


def _described_surface(path: Path, header: Mapping[str, Any], record: Record, problem: Problem) -> Surface:
    name, function, ansatz = record.text("NAME"), record.text("LSF"), header["ansatz"]
    if record.given("ANSA") and record.text("ANSA") != ansatz:
        message = f"{path.name} holds a surface of ANSA {ansatz}"
        raise record.error("ANSA", "foreign-surface", message, "leave ANSA out, and the file's is taken")
    history = [warning(str(code), str(message)) for code, message in header["warnings"]]
    if header["function_identity"] != problem.model.identity(function):
        if header["function"] != function:
            message = f"{path.name} holds a surface of {header['function']}, not of {function}"
            raise record.error("LSF", "foreign-surface", message)
        message = f"{function} has changed since the surface in {path.name} was fitted"
        history.append(warning("changed-function", message, hint="fit the surface again"))
    with np.errstate(over="raise", divide="raise", invalid="raise"):
        model = _put_together(path, ansatz, header["structure"], problem.joint)
        evidence = _evidence(header["evidence"], problem.joint.dimension)
        surface = Surface(name, function, ansatz, model, problem.joint, evidence, tuple(history))
        # A file that is cut off inside its last number still reads as numbers.
        if not np.allclose(surface.probes, header["check"], rtol=1e-12, atol=1e-5 * np.ptp(header["check"])):
            raise ValueError
    return surface


def _bare_surface(path: Path, record: Record, joint: JointDistribution) -> Surface:
    ansatz = record.text("ANSA")
    if ansatz in ("PCE", "KRIG"):
        raise _refusal(path, "bad-surface", f"this is not a file that RSF ANSA {ansatz} has saved")
    return Surface(
        record.text("NAME"), record.text("LSF"), ansatz, _polynomial(path, ansatz, joint), joint, None
    )


def _taken_apart(model: Callable[[Matrix], Vector]) -> tuple[dict[str, Any], Vector]:
    if isinstance(model, Polynomial):
        return {}, model.coefficients
    if isinstance(model, Chaos):
        degree = model.degree
        families = [(f.physical, f.shifts[:degree], f.scales[:degree]) for f in model.basis.families]
        return {"families": families, "terms": model.terms}, model.coefficients
    from rely.methods.surrogates.kriging import Kriging

    assert isinstance(model, Kriging)
    structure = model.to_data()
    return structure, np.array(structure.pop("values"))


def _put_together(
    path: Path, ansatz: str, structure: Mapping[str, Any], joint: JointDistribution
) -> Callable[[Matrix], Vector]:
    if ansatz == "PCE":
        basis = Basis([Family(*family) for family in structure["families"]], physical_axes(joint))
        terms = [tuple((axis, degree) for axis, degree in term) for term in structure["terms"]]
        return Chaos(basis, terms, _parameters(path, len(terms), "this expansion"))
    if ansatz == "KRIG":
        from rely.methods.surrogates.kriging import MOST_POINTS, Kriging

        count = min(len(structure["points"]), MOST_POINTS)
        return Kriging.from_data({**structure, "values": _parameters(path, count, "this kriging model")})
    return _polynomial(path, ansatz, joint)


def _polynomial(path: Path, ansatz: str, joint: JointDistribution) -> Polynomial:
    order, dimension = Order(ansatz), joint.dimension
    vector = _parameters(path, order.size(dimension), f"ANSA {ansatz} with {dimension} random variables")
    return Polynomial.from_coefficients(order, dimension, vector)


def _parameters(path: Path, count: int, owner: str) -> Vector:
    table = read_table(path)
    vector = table.matrix(count if len(table.rows) == 1 else 1).ravel()
    if len(vector) != count:
        place = Place(str(path), table.lines[min(count, len(vector) - 1)])
        message = f"the file holds {len(vector)} parameters, and {owner} has {count}"
        raise InputError(error("foreign-surface", message, place))
    return vector


def _evidence(data: Mapping[str, Any], dimension: int) -> Evidence:
    errors = [None if data[key] is None else float(data[key]) for key in ("loo_error", "error_near_limit")]
    centre = np.array(data["centre"], dtype=float).reshape(dimension)
    outline = np.array(data["outline"], dtype=float).reshape(-1, dimension)
    r2 = float(data["r2"])
    if not (len(outline) and np.isfinite([r2, *filter(None, errors), *centre]).all()):
        raise ValueError
    return Evidence(int(data["points"]), r2, errors[0], errors[1], centre, outline)


def _fingerprint(joint: JointDistribution) -> Matrix:
    """x at three fixed points of u, which any change of a distribution or a correlation moves."""
    return joint.to_x(np.outer([-1.0, 0.0, 1.0], 2 + np.sin(np.arange(joint.dimension))))


def _check_variables(path: Path, header: Mapping[str, Any], joint: JointDistribution) -> None:
    hint = "a surface holds for the variables that it was fitted with; fit it again"
    if tuple(header["axes"]) != joint.axes:
        saved, present = (
            ", ".join(axes[:12]) + ", …" * (len(axes) > 12) for axes in (header["axes"], joint.axes)
        )
        raise _refusal(path, "foreign-surface", f"this surface is a function of {saved}, not {present}", hint)
    for name, x in zip(joint.names, _fingerprint(joint).T, strict=True):
        if not np.allclose(header["variables"].get(name, x), x, rtol=1e-11, atol=1e-6 * np.ptp(x)):
            message = f"this surface was fitted with another distribution, value or correlation of {name}"
            raise _refusal(path, "foreign-surface", message, hint)


def _refusal(path: Path, code: str, message: str, hint: str | None = None) -> InputError:
    return InputError(error(code, message, Place(str(path)), hint))
