"""Helpers that all formats use to map their values to our fields and back."""
