"""Whether a folder lies on another machine, as home folders at schools often do."""

import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

_NETWORK_SYSTEMS = (
    "nfs", "smb", "cifs", "afp", "afs", "webdav", "davfs", "sshfs", "rclone", "9p", "vboxsf",
    "lustre", "gpfs", "beegfs", "ceph", "glusterfs", "panfs",
)  # fmt: skip


@cache
def is_on_network(folder: Path) -> bool:
    with suppress(OSError, psutil.Error):
        folder = folder.resolve()
        if sys.platform == "win32" and folder.drive.startswith("\\\\"):
            return True  # resolving turns a mapped letter into such a name
        holding = [
            p for p in psutil.disk_partitions(all=True) if folder.is_relative_to(p.mountpoint)
        ]
        # Of two mounts at one place, the later covers the earlier.
        for mount in sorted(holding, key=lambda each: len(each.mountpoint))[-1:]:
            return mount.fstype.lower().removeprefix("fuse.").startswith(_NETWORK_SYSTEMS)
    return False
