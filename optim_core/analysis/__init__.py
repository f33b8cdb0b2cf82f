"""Rank tests, summaries, and tables in and out."""
