"""Compiled building blocks. The tricks for speed live here, so that algorithms read plainly."""
