"""From PROJ, TMPL, COPY, SOLV, RESP and FUNC PYTH to a model that runs solvers."""

from rely.deck.solvers.build import build_solver_model

__all__ = ["build_solver_model"]
