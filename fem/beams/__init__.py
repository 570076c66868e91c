"""The weak forms of beams and rods."""
