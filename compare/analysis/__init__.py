"""Solve models and hold formulas against them: one module for each command."""
