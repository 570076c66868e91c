"""Meshes of round vessels and fits."""
