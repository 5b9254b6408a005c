"""How a design point is searched for."""

from dataclasses import dataclass
from typing import Literal

Optimiser = Literal["HLRF", "RFLS", "NLPQ", "COBY", "ZMMM", "CORNER", "RAYS"]
"""Decks do not offer the last two, which stay at a kink or a jump that the others would step away from."""


@dataclass(frozen=True)
class Search:
    """Steps and tolerances are distances in u, so neither the units nor the scale of g matter."""

    optimiser: Optimiser = "HLRF"
    central: bool = False
    step: float = 0.01
    tolerance: float = 1e-3
    first_limit: int = 50
    """MIT1. RFLS: interpolations in a line search. NLPQ and ZMMM: iterations."""
    second_limit: int = 50
    """MIT2. RFLS: golden sections in a line search. NLPQ: calls in a line search."""
    armijo: float = 1e-3
    """The share of the predicted decrease that a step must achieve."""
    fall_back: bool = True
    """Whether other starts and the costly searches follow when the gradient searches fail."""
    restart: bool = True
    """Whether those other starts are among the fall-backs."""
    inspect: bool = True
    """Whether a few more calls check that the point is a minimum, and that the surface is flat enough."""
    look_round: bool = True
    """Whether inspecting also tries points in other directions, for further failure regions."""
