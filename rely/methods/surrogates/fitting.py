"""Fits a response surface of any ansatz, and gathers the evidence of its quality."""

from collections.abc import Callable

import numpy as np

from rely.arrays import Matrix, Vector
from rely.diagnostics import AnalysisError, error
from rely.methods.surrogates.chaos import fit_chaos
from rely.methods.surrogates.evidence import Evidence
from rely.methods.surrogates.orthogonal import HIGHEST_DEGREE, Physical
from rely.methods.surrogates.polynomial import Order, fit_polynomial

Model = Callable[[Matrix], Vector]

MOST_AXES = {"PCE": 300, "KRIG": 300}
KRIGING_POINTS = 600
"""Fitting grows with the cube of this number, and each later value of the surface with the number itself."""


def fewest_points(ansatz: str, dimension: int) -> int:
    """Chaos and kriging need a plane and two points to check it by."""
    return dimension + 3 if ansatz in MOST_AXES else Order(ansatz).size(dimension)


def fit_surface(
    ansatz: str,
    points: Matrix,
    values: Vector,
    physical: Physical | None = None,
    degree: int = HIGHEST_DEGREE,
) -> tuple[Model, Evidence]:
    """Fit finite values. Repeated points would vouch for each other, and count once."""
    distinct = np.sort(np.unique(points, axis=0, return_index=True)[1])
    points, values = points[distinct], values[distinct]
    require_fittable(ansatz, points, values)
    model: Model
    if ansatz == "PCE":
        model, left_out, *_ = fit_chaos(points, values, physical, degree)
    elif ansatz == "KRIG":
        model, left_out = _fit_kriging(points, values)
    else:
        model, left_out = fit_polynomial(Order(ansatz), points, values)
    return model, Evidence.gather(points, values, values - model(points), left_out)


def require_fittable(ansatz: str, points: Matrix, values: Vector) -> None:
    needed = fewest_points(ansatz, points.shape[1])
    if len(points) < needed:
        message = (
            f"{ansatz} needs at least {needed} different points with a value, and there are {len(points)}"
        )
        raise AnalysisError(error("underdetermined", message, hint="use more points or a simpler surface"))
    require_moderate(values)
    if np.ptp(values) <= 1e-14 * np.abs(values).max():
        message = (
            f"the function is {values[0]:.6g} at all {len(points)} points, which says nothing of its shape"
        )
        raise AnalysisError(error("flat-function", message, hint="use other points, or spread them wider"))
    if ansatz in MOST_AXES:
        fit_polynomial(Order.LINEAR, points, values)  # fails unless the points span all axes


def require_moderate(values: Vector) -> None:
    """Sums of squares must neither overflow nor vanish."""
    largest = float(np.abs(values).max(initial=0.0))
    if largest and not 1e-100 < largest < 1e100:
        message = f"the function's largest value is {largest:.3g}, too far from 1 to compute a variance"
        raise AnalysisError(error("extreme-values", message, hint="scale it, or take its logarithm"))


def _fit_kriging(points: Matrix, values: Vector) -> tuple[Model, Vector]:
    from rely.methods.surrogates import kriging

    rows = _spread_subset(points, values)
    model = kriging.fit(points[rows], values[rows])
    left_out = values - model(points)
    left_out[rows] = values[rows] - model.leave_one_out()[0]
    return model, left_out


def _spread_subset(points: Matrix, values: Vector) -> list[int]:
    """The points nearest to g = 0, then again and again the one farthest from all that are chosen."""
    if len(points) <= KRIGING_POINTS:
        return list(range(len(points)))
    candidates = np.argsort(np.abs(values))
    near, stride = KRIGING_POINTS // 6, 1 + len(points) // 20000
    candidates = np.concatenate([candidates[:near], candidates[near::stride]])
    pool, gaps = points[candidates], np.full(len(candidates), np.inf)
    chosen: list[int] = []
    for count in range(KRIGING_POINTS):
        row = count if count < near else int(gaps.argmax())
        chosen.append(int(candidates[row]))
        np.minimum(gaps, ((pool - pool[row]) ** 2).sum(axis=1), out=gaps)
    return chosen
