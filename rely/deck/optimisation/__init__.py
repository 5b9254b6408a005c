"""The parts of RBDO that speak the deck's terms."""
