"""The built-in test functions, by family."""
