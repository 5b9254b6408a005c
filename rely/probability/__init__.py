"""Distributions, dependence, and the map from standard normal space u to physical space x."""
