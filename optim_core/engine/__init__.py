"""The compiled island model. It names no algorithm, and knows nothing of settings."""
