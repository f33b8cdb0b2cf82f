"""Reading lessons, and running their experiments."""
