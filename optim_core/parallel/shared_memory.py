"""Move all arrays inside a value into memory that other processes can map."""

import mmap
import os
import pickle
import secrets
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from optim_core.numerics.arrays import CACHE_LINE


@dataclass(frozen=True)
class SharedValue:
    """Small enough to send to another process, which calls `open` to get the same arrays."""

    name: str
    skeleton: bytes
    spans: tuple[tuple[int, int], ...]

    def open(self) -> Any:
        return self._rebuild(self._map())

    def forget_name(self) -> None:
        """Once all have opened it: the memory then goes with its last user, however that ends."""
        if sys.platform != "win32":
            Path(self.name).unlink(missing_ok=True)

    def _map(self) -> memoryview:
        size = self.spans[-1][1] + 1
        if sys.platform == "win32":
            return memoryview(mmap.mmap(-1, size, tagname=self.name))
        with Path(self.name).open("r+b") as file:
            return memoryview(mmap.mmap(file.fileno(), size))

    def _rebuild(self, memory: memoryview) -> Any:
        return pickle.loads(self.skeleton, buffers=[memory[a:b] for a, b in self.spans])


def share(value: Any) -> tuple[Any, SharedValue]:
    """Return a copy of `value` whose arrays are shared, and the handle for other processes."""
    buffers: list[pickle.PickleBuffer] = []
    skeleton = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    spans, end = [], 0
    for buffer in buffers:
        start = -(-end // CACHE_LINE) * CACHE_LINE
        end = start + buffer.raw().nbytes
        spans.append((start, end))
    handle = SharedValue(_reserve(end + 1), skeleton, tuple(spans))
    memory = handle._map()
    for (start, end), buffer in zip(spans, buffers, strict=True):
        memory[start:end] = buffer.raw()
    return handle._rebuild(memory), handle


def _reserve(size: int) -> str:
    if sys.platform == "win32":
        return f"atoll-{secrets.token_hex(16)}"
    descriptor, name = tempfile.mkstemp(prefix="atoll-shared-")
    try:
        # Claim the space now: on a full disk, a later write to the mapping would kill the process.
        getattr(os, "posix_fallocate", lambda file, _, n: os.ftruncate(file, n))(
            descriptor, 0, size
        )
    except OSError:
        Path(name).unlink()
        raise
    finally:
        os.close(descriptor)
    return name
