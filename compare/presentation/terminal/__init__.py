"""Results and declarations as tables for a terminal."""
