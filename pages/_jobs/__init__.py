"""Background callbacks, each in a process of its own."""
