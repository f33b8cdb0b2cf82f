"""Speedup and efficiency: measured up to the usable cores, and projected beyond them.

Every experiment returns plain data, which is what is saved, printed as JSON and drawn.
"""
