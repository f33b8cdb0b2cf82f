"""Threads and processes for a run, and when to use how many."""
