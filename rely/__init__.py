"""Failure probabilities of structures, from SOFiSTiK RELY decks or from Python functions.

The public API is what `__all__` lists. The modules under this package may change in any release.
"""

from typing import TYPE_CHECKING, Any

from rely.diagnostics import Diagnostic, InputError, RelyError
from rely.results import Analysis, DesignPoint, Results
from rely.version import __version__

if TYPE_CHECKING:
    from rely.api import Variable, analyse, run, run_text

__all__ = [
    "Analysis",
    "DesignPoint",
    "Diagnostic",
    "InputError",
    "RelyError",
    "Results",
    "Variable",
    "__version__",
    "analyse",
    "run",
    "run_text",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """The functions load on first use, which spares `rely --help` the import of NumPy."""
        if name not in __all__:
            raise AttributeError(f"module 'rely' has no attribute {name!r}")
        from rely import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return __all__
