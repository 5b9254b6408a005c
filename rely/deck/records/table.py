"""All records of PROG RELY."""

from rely.cadinp.schema import Schema
from rely.deck.records import (
    adaptive,
    control,
    design_points,
    functions,
    inputs,
    optimisation,
    questions,
    samplers,
    surfaces,
)

DEFINITIONS = (*control.DEFINITIONS, *inputs.DEFINITIONS, *functions.DEFINITIONS, *optimisation.DEFINITIONS)
METHODS = {
    method.spec.name: method
    for group in (design_points, samplers, adaptive, surfaces, questions, optimisation)
    for method in group.METHODS
}
RELY = Schema("RELY", (*DEFINITIONS, *(method.spec for method in METHODS.values())))
