"""Meshes of boiler shells."""
