"""The parts of the Learn page. docs/teaching.md describes the lesson files."""
