"""Meshes of bars and their cross-sections."""
