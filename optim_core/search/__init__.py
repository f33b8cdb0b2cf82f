"""The state that a search works on, and the steps that all algorithms share."""
