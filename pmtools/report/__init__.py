"""A result becomes neutral tables once; each renderer draws those."""
