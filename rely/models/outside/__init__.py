"""Solvers that are not ours: batch programs, SOFiSTiK and Python files."""
