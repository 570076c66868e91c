"""A user's mesh: read, checked, and graded toward its corners."""
