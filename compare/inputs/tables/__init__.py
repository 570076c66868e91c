"""Tables of parts: the cells of a file, and what its columns mean."""
