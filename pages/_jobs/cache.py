"""The private cache through which jobs and the server pass results. It holds pickles, so it lives
in a fresh folder that only this user can read, and goes when the server does."""

import os
import secrets
from functools import cache
from typing import Any

import diskcache

FOLDER_VARIABLE = "ATOLL_JOB_CACHE"
KEEP_SECONDS = 12 * 3600
_SIZE_LIMIT = 512 * 2**20


def job_cache() -> diskcache.Cache:
    return _open(os.environ[FOLDER_VARIABLE])


@cache
def _open(folder: str) -> diskcache.Cache:
    return diskcache.Cache(folder, size_limit=_SIZE_LIMIT, sqlite_synchronous=0)


def keep(value: Any) -> str:
    """Hold a value on the server for a while, and return the token that fetches it."""
    token = secrets.token_urlsafe(12)
    job_cache().set(("kept", token), value, expire=KEEP_SECONDS)
    return token


def fetch(token: object) -> Any:
    """None if it has been dropped."""
    return job_cache().get(("kept", str(token)))
