"""The verdicts of our last full run of every experiment. docs/papers.md tells how to renew them."""

import json
from functools import cache
from pathlib import Path
from typing import Any

PATH = Path(__file__).with_name("recorded.json")


@cache
def recorded() -> dict[str, dict[str, Any]]:
    """By experiment: its "claims" as they were judged, the "date", and the machine's "cores"."""
    return dict(json.loads(PATH.read_text(encoding="utf-8")))
