"""Users' own algorithms, written in Python."""
