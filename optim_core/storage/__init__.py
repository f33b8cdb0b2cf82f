"""Saved work: studies, runs and scaling measurements, in one SQLite file. See docs/formats.md."""
