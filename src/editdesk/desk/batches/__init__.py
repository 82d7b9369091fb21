"""Changing many records as one batch, which can be undone."""
