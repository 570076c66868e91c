"""A stack of leaves in contact."""
