"""Listening, guarding, telling visitors apart, and running their jobs."""
