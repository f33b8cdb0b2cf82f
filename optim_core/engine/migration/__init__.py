"""Migration: a topology, the choice of emigrants, outboxes, and replacement."""
