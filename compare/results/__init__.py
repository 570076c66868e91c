"""Frozen results, in SI. Their fields are the keys of the JSON."""
