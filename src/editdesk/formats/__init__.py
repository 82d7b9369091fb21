"""Reads and writes the file formats of records."""
