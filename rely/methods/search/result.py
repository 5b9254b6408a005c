"""What a search for a design point gives."""

from dataclasses import dataclass

from scipy import special

from rely.arrays import Vector
from rely.diagnostics import Diagnostic
from rely.methods.search.curvature import Curvatures

OTHER_REGIONS = frozenset({"several-design-points", "nearer-failure", "zero-gradient"})
"""The codes of the warnings that a point may not be the only one."""


@dataclass(frozen=True)
class FormResult:
    """A point that passed the test for a design point: on g = 0, and parallel to the gradient."""

    u: Vector
    beta: float
    """Negative when the origin fails."""
    alpha: Vector
    """The unit vector towards failure; u = β·α."""
    gradient: Vector
    history: tuple[float, ...] = ()
    """β after each iteration."""
    diagnostics: tuple[Diagnostic, ...] = ()
    optimiser: str = "HLRF"
    """The search that reached the point."""
    smooth: bool = True
    """False at a kink or a jump, where there is no curvature."""
    noise: float = 0.0
    """The scatter of g, as a distance in u."""
    curvatures: Curvatures | None = None
    """If the point was inspected."""
    plane_error: float = 0.0
    """A rough ln(true / first-order) of the probability beyond the surface; 0 if it was not measured."""

    @property
    def pf(self) -> float:
        return float(special.ndtr(-self.beta))

    @property
    def incomplete(self) -> bool:
        """Whether the search saw signs of other failure regions."""
        return any(message.code in OTHER_REGIONS for message in self.diagnostics)
