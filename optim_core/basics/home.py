"""Where saved work lives."""

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    """It may not exist yet."""
    return Path(os.environ.get("ATOLL_HOME") or platformdirs.user_data_dir("atoll")).expanduser()
