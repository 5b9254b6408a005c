"""From the records of the stochastic model to the joint distribution."""

from rely.deck.inputs.build import Inputs, build_inputs

__all__ = ["Inputs", "build_inputs"]
