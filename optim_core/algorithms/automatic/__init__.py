"""The forms of auto."""
