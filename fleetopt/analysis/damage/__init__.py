"""A ship with spaces open to the sea."""
