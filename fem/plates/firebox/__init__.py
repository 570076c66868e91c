"""A whole stayed wall from a few substructures."""
