"""Blocks of quadrilaterals that follow the true geometry exactly."""
