"""What a user must know about a result, though it is no error."""

import sys
import warnings


class AtollWarning(RuntimeWarning):
    pass


def caution(text: str) -> str:
    """Warn now, at the user's own line, and return the text, which also belongs in the result."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("optim_core."):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, AtollWarning, stacklevel=level)
    return text
