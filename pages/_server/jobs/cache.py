"""The private cache through which jobs and the server pass results. It holds pickles, so it lives
in a fresh folder that only this user can read, and goes when the server does. Nothing in it is
precious: a damaged one is replaced."""

import os
import pickle
import secrets
import shutil
import sqlite3
import tempfile
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import diskcache
import psutil

from optim_core.storage.database import StorageError

KEEP_SECONDS = 12 * 3600
SIZE_LIMIT = 512 * 2**20
_PREFIX = "atoll-jobs-"
_DAMAGE = (sqlite3.Error, OSError, pickle.UnpicklingError, EOFError)

_cache: diskcache.Cache
_renewing = threading.Lock()


def open_cache(folder: str | None = None) -> diskcache.Cache:
    """Open a cache, or else a new one, for this process."""
    global _cache
    folder = folder or tempfile.mkdtemp(prefix=f"{_PREFIX}{os.getpid()}-")
    _cache = diskcache.Cache(folder, size_limit=SIZE_LIMIT, sqlite_synchronous=0, timeout=2)
    return _cache


def sound_cache_folder() -> str:
    """The folder of a cache that another process will be able to use."""
    with _renewing:
        try:
            _cache.set("probe", probe := secrets.token_hex(8))
            # Connections that are open already may not notice that their file is gone.
            with diskcache.Cache(_cache.directory) as fresh:
                sound = fresh.get("probe") == probe
        except diskcache.Timeout:  # its writer may be waiting for a core
            sound = True
        except _DAMAGE:
            sound = False
        if not sound:
            remove_cache()
            open_cache()
        return str(_cache.directory)


def remove_cache() -> None:
    with suppress(*_DAMAGE):
        _cache.close()
    # A job may have written to an earlier one since that was replaced.
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}{os.getpid()}-*"):
        shutil.rmtree(folder, ignore_errors=True)


def remove_orphaned_caches() -> None:
    """Those of servers that were killed."""
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*-*"):
        pid = folder.name.removeprefix(_PREFIX).partition("-")[0]
        if pid.isdecimal() and not psutil.pid_exists(int(pid)):
            shutil.rmtree(folder, ignore_errors=True)


def put(key: Any, value: Any) -> None:
    try:
        _cache.set(key, value, expire=KEEP_SECONDS, retry=True)
    except _DAMAGE as error:
        message = f"Can't write to the server's temporary folder. Is the disk full? ({error})"
        raise StorageError(message) from error


def take(key: Any) -> Any:
    """Read and remove. None if there is nothing, or nothing readable."""
    with suppress(*_DAMAGE):
        return (
            _cache.pop(key, retry=True) if key in _cache else None
        )  # looking first needs no write lock
    return None


def keep(value: Any, token: str | None = None) -> str:
    """Hold a value on the server for a while, and return the token that fetches it. Without room
    for it the work can still be shown, so that is no error until it is fetched."""
    token = token or secrets.token_urlsafe(12)
    with suppress(StorageError):
        put(("kept", token), value)
    return token


def fetch(token: object) -> Any:
    """None if it has been dropped."""
    with suppress(*_DAMAGE):
        return _cache.get(("kept", str(token)))
    return None
