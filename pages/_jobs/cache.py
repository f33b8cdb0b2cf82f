"""The private cache through which jobs and the server pass results. It holds pickles, so it lives
in a fresh folder that only this user can read, and goes when the server does."""

import secrets
from typing import Any

import diskcache

KEEP_SECONDS = 12 * 3600
_SIZE_LIMIT = 512 * 2**20


_cache: diskcache.Cache


def open_cache(folder: str) -> diskcache.Cache:
    """Open it for this process, which `keep` and `fetch` need."""
    global _cache
    _cache = diskcache.Cache(folder, size_limit=_SIZE_LIMIT, sqlite_synchronous=0)
    return _cache


def keep(value: Any) -> str:
    """Hold a value on the server for a while, and return the token that fetches it."""
    token = secrets.token_urlsafe(12)
    _cache.set(("kept", token), value, expire=KEEP_SECONDS)
    return token


def fetch(token: object) -> Any:
    """None if it has been dropped."""
    return _cache.get(("kept", str(token)))
