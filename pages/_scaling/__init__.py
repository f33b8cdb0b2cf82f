"""The parts of the Scaling page."""
