"""What a user must know about a result, though it is no error."""

import warnings


class AtollWarning(RuntimeWarning):
    pass


def caution(text: str) -> str:
    """Warn now, and return the text, which also belongs in the result."""
    warnings.warn(text, AtollWarning, stacklevel=2)
    return text
