"""The weak forms of plates and solids."""
