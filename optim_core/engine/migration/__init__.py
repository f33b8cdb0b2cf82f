"""Migration in three parts: a topology, the choice of emigrants, and replacement."""
