"""Elements, mappings, bases and the assembler. Nothing here knows any physics."""
