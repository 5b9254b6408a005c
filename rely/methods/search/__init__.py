"""Searches for design points, and the probabilities that follow from them."""
