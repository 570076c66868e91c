"""Results and fields in files."""
