"""From the records of the stochastic model to the joint distribution, and what it says of a design point."""

from rely.deck.inputs.build import Inputs, build_inputs
from rely.deck.inputs.design_point import interpret_point

__all__ = ["Inputs", "build_inputs", "interpret_point"]
