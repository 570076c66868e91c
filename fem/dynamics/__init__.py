"""Natural modes, and motion in terms of them."""
