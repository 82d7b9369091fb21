"""Judges whether two records are the same work."""
