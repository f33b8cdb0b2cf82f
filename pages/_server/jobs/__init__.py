"""Background callbacks, each in a process of its own."""

from typing import Any

Message = dict[str, Any]
"""What passes between a page and its callbacks or jobs, as JSON."""
