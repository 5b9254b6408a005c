"""Polynomials of first and second order."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

import numpy as np

from rely.arrays import Matrix, Vector
from rely.methods.surrogates.least_squares import least_squares


class Order(Enum):
    LINEAR = "P1"
    SQUARES = "P2NM"
    QUADRATIC = "P2MT"

    def size(self, dimension: int) -> int:
        """The number of coefficients."""
        pairs = dimension * (dimension - 1) // 2 if self is Order.QUADRATIC else 0
        return 1 + dimension * (1 if self is Order.LINEAR else 2) + pairs

    def products(self, dimension: int) -> tuple[list[int], list[int]]:
        """The two factors of each term of second order: the squares, then (1, 2), (1, 3), …, (2, 3), …"""
        squares = [] if self is Order.LINEAR else list(range(dimension))
        first, second = np.triu_indices(dimension if self is Order.QUADRATIC else 0, 1)
        return squares + first.tolist(), squares + second.tolist()


@dataclass(frozen=True)
class Polynomial:
    """constant + linear·u + uᵀ·quadratic·u, with an upper triangular matrix."""

    order: Order
    constant: float
    linear: Vector
    quadratic: Matrix

    @classmethod
    def from_coefficients(cls, order: Order, dimension: int, coefficients: Vector) -> Polynomial:
        quadratic = np.zeros((dimension, dimension))
        quadratic[order.products(dimension)] = coefficients[1 + dimension :]
        return cls(order, float(coefficients[0]), coefficients[1 : 1 + dimension], quadratic)

    @property
    def coefficients(self) -> Vector:
        """The constant, the linear terms, the squares, the mixed terms."""
        second = self.quadratic[self.order.products(len(self.linear))]
        return np.concatenate([[self.constant], self.linear, second])

    def __call__(self, u: Matrix) -> Vector:
        values = self.constant + u @ self.linear
        if self.order is Order.SQUARES:
            values += u**2 @ self.quadratic.diagonal()
        elif self.order is Order.QUADRATIC:
            values += np.einsum("ij,ij->i", u @ self.quadratic, u)
        return values

    def shifted(self, centre: Vector, spread: Vector) -> Polynomial:
        """The polynomial u ↦ self((u − centre)/spread)."""
        linear, quadratic = self.linear / spread, self.quadratic / np.outer(spread, spread)
        constant = float(self.constant - linear @ centre + centre @ quadratic @ centre)
        return Polynomial(self.order, constant, linear - (quadratic + quadratic.T) @ centre, quadratic)


def fit_polynomial(order: Order, points: Matrix, values: Vector) -> tuple[Polynomial, Vector]:
    """The least-squares polynomial and its leave-one-out residuals."""
    dimension = points.shape[1]
    centre, spread = points.mean(axis=0), points.std(axis=0)
    spread[spread < 1e-9] = 1.0  # an axis that only rounding varies must stay undetermined
    first, second = order.products(dimension)

    def terms(u: Matrix) -> Matrix:
        z = (u - centre) / spread
        return np.column_stack([np.ones(len(z)), z, z[:, first] * z[:, second]])

    coefficients, left_out = least_squares(terms, points, values)
    return Polynomial.from_coefficients(order, dimension, coefficients).shifted(centre, spread), left_out
