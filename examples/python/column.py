"""A steel column with a bow imperfection, by the Perry-Robertson formula. Units are kN and m."""

import math

AREA, INERTIA, MODULUS, LENGTH = 78.1e-4, 2000e-8, 200e-6, 5.0


def limit_states(fy, E, bow, load):
    """Each parameter gets the variable of its name. One call gives both limit states."""
    euler = math.pi**2 * E * INERTIA / LENGTH**2
    squash = fy * AREA
    half = (squash + (1 + abs(bow) * AREA / MODULUS) * euler) / 2
    capacity = half - math.sqrt(half**2 - squash * euler)
    return {"buckling": capacity - load, "shorten": 0.0035 - load * LENGTH / (E * AREA)}
