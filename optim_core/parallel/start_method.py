"""How other processes are started. Linux can take the path of Windows and macOS, to test it."""

import os
import sys

from optim_core.basics.options import SettingsError
from optim_core.basics.wording import quote

VARIABLE = "ATOLL_START_METHOD"


def must_spawn() -> bool:
    """A spawned process inherits nothing, and so takes seconds to import what it needs."""
    method = os.environ.get(VARIABLE, "").strip().lower()
    if method not in ("", "spawn", "forkserver"):
        message = f"{VARIABLE} must be spawn or forkserver, not {quote(os.environ[VARIABLE])}."
        raise SettingsError(VARIABLE, message)
    return method == "spawn" or sys.platform != "linux"
