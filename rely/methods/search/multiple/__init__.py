"""The search for all design points of one limit state."""
