"""The one validated model of a run."""

from optim_core.settings.model import Settings
from optim_core.settings.parsing import parse_settings

__all__ = ["Settings", "parse_settings"]
