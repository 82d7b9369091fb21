"""Bytes to metadata and back."""
