"""The files in a desk's folder."""
