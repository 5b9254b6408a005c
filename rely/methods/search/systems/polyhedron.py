"""Weighted points of standard normal space that all lie in an intersection of half-spaces."""

import numpy as np
from scipy import special

from rely.arrays import Matrix, Vector
from rely.methods.search.paraboloid import hazard

_DEPENDENT = 1e-7


class Polyhedron:
    """α·u ≥ β for all rows, by the separation of variables of Genz (1992).

    The axes are turned so that each plane bounds one coordinate, given the earlier ones. Planes that depend
    on earlier ones add a bound to the last coordinate that they involve. After Botev (2017), each
    coordinate is shifted towards the later planes, here by the `multipliers` of the nearest point.
    """

    def __init__(self, alphas: Matrix, betas: Vector, multipliers: Vector) -> None:
        leading = _leading_axes(alphas, betas)
        self._axes = np.vstack([leading, np.linalg.qr(leading.T, mode="complete")[0].T[len(leading) :]])
        self._rows, self._betas = alphas @ leading.T, betas
        self._stages = len(leading) - 1 - (np.abs(self._rows[:, ::-1]) > _DEPENDENT).argmax(axis=1)
        later = self._stages[:, np.newaxis] > np.arange(len(leading))
        self._shifts = multipliers @ (self._rows * later)

    def sample(self, cube: Matrix, normals: Matrix) -> tuple[Matrix, Vector]:
        """Points, and weights whose mean is the probability. `normals` is Φ⁻¹ of the unit `cube`."""
        y, logs = normals.copy(), np.zeros(len(cube))
        for stage, shift in enumerate(self._shifts.tolist()):
            rows, betas = self._rows[self._stages == stage], self._betas[self._stages == stage]
            limits = (betas - y[:, :stage] @ rows[:, :stage].T) / rows[:, stage] - shift
            low = limits[:, rows[:, stage] > 0].max(axis=1, initial=-np.inf)
            high = limits[:, rows[:, stage] < 0].min(axis=1, initial=np.inf)
            draws, log_masses = _truncated(low, high, cube[:, stage])
            y[:, stage] = draws + shift
            logs += log_masses - shift * (draws + shift / 2)
        return y @ self._axes, np.exp(logs)


def _leading_axes(alphas: Matrix, betas: Vector) -> Matrix:
    """Gram-Schmidt, each time with the plane that is hardest to pass from the mean of the points so far."""
    rests, needs, axes = alphas.copy(), betas.copy(), []
    while (open_rows := np.flatnonzero((sizes := np.linalg.norm(rests, axis=1)) > 2 * _DEPENDENT)).size:
        row = open_rows[(needs[open_rows] / sizes[open_rows]).argmax()]
        axes.append(rests[row] / sizes[row])
        parts = rests @ axes[-1]
        needs -= parts * hazard(max(float(needs[row] / sizes[row]), -20.0))
        rests -= np.outer(parts, axes[-1])
    return np.array(axes)


def _truncated(low: Vector, high: Vector, shares: Vector) -> tuple[Vector, Vector]:
    """Normal quantiles within the limits, and the logarithm of the mass between them."""
    side = np.where(low > -high, 1.0, -1.0)  # the work is done in the upper tail
    near, far = np.where(side > 0, low, -high), np.where(side > 0, high, -low)
    tail = special.log_ndtr(-near)
    kept = -np.expm1(np.minimum(special.log_ndtr(-far) - tail, 0.0))
    draws = -side * special.ndtri_exp(tail + np.log1p(-kept * np.where(side > 0, shares, 1 - shares)))
    with np.errstate(divide="ignore"):
        return np.clip(draws, -100, 100), tail + np.log(kept)
