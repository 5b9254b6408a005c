"""Regular expressions that are compiled at their first use. A deck needs few of them, and start-up counts."""

import re
from typing import Any, cast


class _Deferred:
    def __init__(self, source: str, flags: int) -> None:
        self._arguments = source, flags

    def __getattr__(self, name: str) -> Any:
        """Runs once for each method, which is an ordinary attribute from then on."""
        method = vars(self)[name] = getattr(re.compile(*self._arguments), name)
        return method


def pattern(source: str, flags: int = 0) -> re.Pattern[str]:
    return cast(re.Pattern[str], _Deferred(source, flags))
