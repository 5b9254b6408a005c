"""Surrogates for active learning. Each suits another kind of limit state, and they compete."""
