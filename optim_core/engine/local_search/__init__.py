"""Bounded quasi-Newton descent."""
