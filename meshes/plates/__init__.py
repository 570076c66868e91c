"""Meshes of flat walls and seams."""
