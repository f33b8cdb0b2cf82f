"""What the operator chose, and whose job this is. The server hands it to each job."""

from dataclasses import dataclass, field
from pathlib import Path

from optim_core.parallel.core_leases import use_ticket
from optim_core.settings.limits import Limits
from optim_core.settings.users_files import UsersFiles, use_files


@dataclass(frozen=True)
class Context:
    limits: Limits = field(default_factory=lambda: Limits.parse({}))
    files: UsersFiles = field(default_factory=UsersFiles)
    lessons: Path | None = None
    scheduler: str | None = None
    url_prefix: str = "/"
    owner: str = ""
    """In a job: the visitor who started it."""
    ticket: str = ""
    """In a job: what it shows to lease cores."""


_current = Context()


def context() -> Context:
    return _current


def adopt(new: Context) -> None:
    """For this whole process."""
    global _current
    _current = new
    use_files(new.files)
    use_ticket(new.ticket)
