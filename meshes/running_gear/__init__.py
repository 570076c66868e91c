"""Meshes of axles."""
