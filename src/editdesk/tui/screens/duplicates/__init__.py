"""Pairs of records that may be one work, and the merges that can be undone."""
