"""Peaks, linearised stresses and sampled fields."""
