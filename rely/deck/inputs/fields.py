"""Reads an RFLD record."""

import math

import numpy as np

from rely.arrays import Matrix, Vector
from rely.cadinp.record import Record
from rely.deck.idle_items import note_idle
from rely.deck.inputs.data import LEAST_VALUES, data_table
from rely.deck.inputs.parts import Part
from rely.deck.inputs.variables import refuse_items
from rely.deck.options import Context
from rely.deck.records.inputs import MOST_FIELD_POINTS
from rely.diagnostics import note, warning
from rely.probability.field import RandomField, correlation_matrix
from rely.probability.variable import ModelError
from rely.results import Table, VariableSummary

_GRID = tuple(item for axis in "XYZ" for item in (f"N{axis}", f"{axis}0", f"{axis}1"))
_LENGTHS = ("LEN", "LENY", "LENZ")
_LEAST_POINT_SHARE = 0.9


def read_field(record: Record, context: Context) -> Part:
    lognormal, points = record.text("TYPE") == "LOGN", _points(record, context)
    source = next((item for item in ("DATA", "COVM") if item in record), None)
    if lognormal and "MEAN" in record and record.number("MEAN") <= 0:
        raise record.error("MEAN", "bad-parameter", "the mean of a lognormal field must be positive")
    with np.errstate(all="ignore"):
        if source:
            refused = ("STD", "COV", "CORR", *_LENGTHS, *(["COVM"] if source == "DATA" else []))
            refuse_items(record, refused, f"where {source} gives the covariance")
            table = data_table(record, context, source).matrix()
            _check_count(record, source, table.shape[1], points)
            if source == "DATA":
                _check_labels(record, table, points)
            means, covariance = (_of_data if source == "DATA" else _of_matrix)(record, table, lognormal)
        elif points is None:
            raise record.error(
                None, "missing-item", "RFLD needs points", "give NX, X0 and X1, or PNTS 'file'"
            )
        else:
            means, covariance = _of_function(record, points, lognormal, context)
    try:
        if not (np.isfinite(covariance).all() and np.isfinite(means).all()):
            raise ModelError("its moments exceed the range of floating-point numbers")
        field = RandomField(
            record.text("NAME"), means, covariance, record.number("SHAR"), lognormal=lognormal
        )
    except ModelError as fault:
        raise record.error(source, "bad-field", f"{record.text('NAME')}: {fault}") from None
    if source == "DATA" and len(table) <= len(means):
        message = f"{len(table)} rows of data show at most {len(table) - 1} of the {len(means)} modes"
        context.findings.add(note("few-realisations", message, record.place_of("DATA")))
    if field.point_shares.min() < _LEAST_POINT_SHARE:
        weakest = int(field.point_shares.argmin())
        message = (
            f"with {len(field.axes)} terms, {field.names[weakest]} keeps only "
            f"{100 * field.point_shares[weakest]:.0f} % of its variance, which may make Pf too small"
        )
        context.findings.add(warning("lost-variance", message, record.place_of("SHAR"), "raise SHAR"))
    return Part(field, _tables(field, points), summaries=[_summary(field, record, points)])


def _points(record: Record, context: Context) -> Matrix | None:
    """One row for each. On a grid, x runs fastest."""
    if "PNTS" in record:
        refuse_items(record, _GRID, "where PNTS gives the points")
        table = data_table(record, context, "PNTS")
        points = table.matrix()
        if points.shape[1] > 3 or _is_numbered(points, table.header):
            hint = "keep only the columns x, y and z; the order of the rows numbers the points"
            raise record.error("PNTS", "bad-data", f"{record.text('PNTS')} holds more than coordinates", hint)
        _check_count(record, "PNTS", len(points), None)
        return points
    used = [axis for axis in "XYZ" if any(map(record.given, (f"N{axis}", f"{axis}0", f"{axis}1")))]
    if not used:
        return None
    lines = [
        _line(record, axis) if axis in used else np.zeros(1) for axis in "XYZ"[: "XYZ".index(used[-1]) + 1]
    ]
    _check_count(record, f"N{used[0]}", math.prod(map(len, lines)), None)
    return np.column_stack([grid.ravel(order="F") for grid in np.meshgrid(*lines, indexing="ij")])


def _is_numbered(points: Matrix, header: tuple[str, ...] | None) -> bool:
    """A column of point numbers would pass for a coordinate."""
    label = header[0].casefold().strip(" .:") if header else ""
    return points.shape[1] > 1 and label in (
        "#",
        "i",
        "id",
        "index",
        "no",
        "nr",
        "node",
        "knoten",
        "point",
        "punkt",
    )


def _line(record: Record, axis: str) -> Vector:
    count, first, last = f"N{axis}", f"{axis}0", f"{axis}1"
    for item in (count, last):
        if item not in record:
            hint = f"{count} points run from {first} to {last}"
            raise record.error(None, "missing-item", f"the grid of the field needs {item}", hint)
    if (record.integer(count) == 1) != (record.number(first) == record.number(last)):
        message = f"{first} and {last} must differ for several points, and be equal for one"
        raise record.error(last, "bad-range", message)
    return np.linspace(record.number(first), record.number(last), record.integer(count))


def _check_count(record: Record, item: str, count: int, points: Matrix | None) -> None:
    if count > MOST_FIELD_POINTS:
        message = f"a field has at most {MOST_FIELD_POINTS} points, and this one has {count}"
        raise record.error(item, "too-many-variables", message)
    if points is not None and len(points) != count:
        message = f"{record.text(item)} has {count} columns, but the field has {len(points)} points"
        raise record.error(item, "bad-data", message, "it needs one column for each point, and no other")


def _check_labels(record: Record, rows: Matrix, points: Matrix | None) -> None:
    """Labels that are numbers would pass for observations."""

    def evenly_spaced(values: Vector) -> bool:
        return (
            len(values) > 3
            and values[1] != values[0]
            and np.allclose(np.diff(values), values[1] - values[0], atol=0)
        )

    if evenly_spaced(rows[:, 0]):
        message = f"the first column of {record.text('DATA')} counts the rows, and is no observation"
        raise record.error("DATA", "bad-data", message, "remove it")
    on_points = points is not None and np.allclose(rows[0], points[:, 0], atol=0)
    if on_points or (evenly_spaced(rows[0]) and not evenly_spaced(rows[-1])):
        message = f"the first row of {record.text('DATA')} labels the points, and is no observation"
        raise record.error("DATA", "bad-data", message, "remove it, or write its cells as words such as x1")


def _needed(record: Record, item: str) -> float:
    if item not in record:
        meaning = next(entry.help for entry in record.spec.items if entry.name == item)
        raise record.error(None, "missing-item", f"RFLD needs {item}", meaning)
    return record.number(item)


def _of_function(record: Record, points: Matrix, lognormal: bool, context: Context) -> tuple[Vector, Matrix]:
    mean, dimension = np.float64(_needed(record, "MEAN")), points.shape[1]
    if "COV" in record:
        refuse_items(record, ["STD"], "together with COV")
        if mean == 0:
            raise record.error("COV", "bad-parameter", "a coefficient of variation needs a MEAN other than 0")
    std = record.number("COV") * abs(mean) if "COV" in record else np.float64(_needed(record, "STD"))
    lengths = [
        record.number(item) if item in record else _needed(record, "LEN") for item in _LENGTHS[:dimension]
    ]
    note_idle(record, dict.fromkeys(_LENGTHS[dimension:], "as the points have no such coordinate"), context)
    correlation = correlation_matrix(
        points, np.array(lengths), "exponential" if record.text("CORR") == "EXPO" else "gaussian"
    )
    return np.full(len(points), mean), correlation * (np.log1p((std / mean) ** 2) if lognormal else std**2)


def _of_data(record: Record, rows: Matrix, lognormal: bool) -> tuple[Vector, Matrix]:
    if len(rows) < LEAST_VALUES:
        message = f"a covariance needs at least {LEAST_VALUES} rows, each one realisation of the field"
        raise record.error("DATA", "too-few-data", message)
    if lognormal and rows.min() <= 0:
        raise record.error("DATA", "bad-data", f"a lognormal field cannot have the value {rows.min():g}")
    values = np.log(rows) if lognormal else rows
    means, covariance = values.mean(axis=0), np.atleast_2d(np.cov(values.T))
    if "MEAN" in record:
        return np.full(len(means), record.number("MEAN")), covariance
    return np.exp(means + np.diag(covariance) / 2) if lognormal else means, covariance


def _of_matrix(record: Record, covariance: Matrix, lognormal: bool) -> tuple[Vector, Matrix]:
    mean, (rows, columns) = _needed(record, "MEAN"), covariance.shape
    if rows != columns or np.abs(covariance - covariance.T).max() > 1e-6 * np.abs(covariance).max():
        message = f"{record.text('COVM')} is not a symmetric matrix"
        raise record.error(
            "COVM", "bad-data", message, "DATA takes realisations of the field, one in each row"
        )
    covariance = (covariance + covariance.T) / 2
    if lognormal and covariance.min() <= -mean * mean:
        raise record.error("COVM", "bad-field", "no lognormal field has a covariance of −MEAN² or less")
    return np.full(rows, mean), np.log1p(covariance / mean / mean) if lognormal else covariance


def _summary(field: RandomField, record: Record, points: Matrix | None) -> VariableSummary:
    """The mean and the standard deviation are averages over the points."""
    return VariableSummary(
        field.name,
        "lognormal field" if field.lognormal else "normal field",
        float(field.means().mean()),
        float(np.sqrt(np.mean(field.stds() ** 2))),
        {"points": len(field.names), "terms": len(field.axes), "share": field.share},
        record.text("TXT") if "TXT" in record else "",
        {
            "field": {
                "points": None if points is None else points.tolist(),
                "means": field.means().tolist(),
                "stds": field.stds().tolist(),
                "eigenvalues": field.eigenvalues.tolist(),
            }
        },
    )


def _tables(field: RandomField, points: Matrix | None) -> list[Table]:
    coordinates = np.empty((len(field.names), 0)) if points is None else points
    figures = np.column_stack([coordinates, field.means(), field.stds(), field.point_shares]).tolist()
    shares = np.cumsum(field.eigenvalues) / field.eigenvalues.sum() * field.share
    return [
        Table(
            f"Points of the field {field.name}",
            ("Point", *"xyz"[: coordinates.shape[1]], "Mean", "Std. dev.", "Share of its variance"),
            tuple((name, *row) for name, row in zip(field.names, figures, strict=True)),
            detail=True,
        ),
        Table(
            f"Terms of the field {field.name}",
            ("Term", "Eigenvalue", "Share of the variance so far"),
            tuple(zip(field.axes, field.eigenvalues.tolist(), shares.tolist(), strict=True)),
            detail=True,
        ),
    ]
