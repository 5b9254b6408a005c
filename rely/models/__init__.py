"""Limit states evaluated for a batch of points in physical space."""
