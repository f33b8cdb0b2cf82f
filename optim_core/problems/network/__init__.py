"""A small neural network as a problem, and the data that it learns from."""
