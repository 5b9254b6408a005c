"""Cheap stand-ins for a limit state, fitted to its values at a few points."""
