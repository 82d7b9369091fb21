"""The duplicate matcher."""
