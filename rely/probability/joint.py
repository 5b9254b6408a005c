"""The joint distribution of all inputs."""

from collections.abc import Mapping

import numpy as np

from rely.arrays import Matrix
from rely.probability.marginals import Marginal, Normal


class JointDistribution:
    """The map between independent standard normal axes and the values that a model sees. Immutable.

    A constant has a column in x but no axis in u.
    """

    def __init__(self, marginals: Mapping[str, Marginal]) -> None:
        self.marginals = dict(marginals)
        self.names = tuple(marginals)
        """One for each column of x."""
        self.axes = tuple(name for name, marginal in marginals.items() if marginal.std != 0)
        """One name for each column of u."""
        self.columns: Mapping[str, int | slice] = {name: i for i, name in enumerate(self.names)}
        """Where a model finds each variable in x."""

    @property
    def dimension(self) -> int:
        return len(self.axes)

    @property
    def independent(self) -> bool:
        """Whether each random column of x depends on its own axis alone."""
        return True

    @property
    def identity(self) -> str:
        """Equal for two distributions only if they are the same."""
        return repr(self.marginals)

    def with_constants(self, values: Mapping[str, float]) -> "JointDistribution":
        """The same distribution with other values for some of its constants."""
        return JointDistribution(self.marginals | {name: Normal(v, 0.0) for name, v in values.items()})

    def to_x(self, u: Matrix) -> Matrix:
        x = np.empty((len(u), len(self.names)), order="F")
        axes = iter(u.T)
        for column, marginal in zip(x.T, self.marginals.values(), strict=True):
            column[:] = marginal.mean if marginal.std == 0 else marginal.to_x(next(axes))
        return x

    def to_u(self, x: Matrix) -> Matrix:
        """Not finite where x lies outside the support."""
        with np.errstate(all="ignore"):
            pairs = zip(x.T, self.marginals.values(), strict=True)
            return np.array([marginal.to_u(column) for column, marginal in pairs if marginal.std != 0]).T
