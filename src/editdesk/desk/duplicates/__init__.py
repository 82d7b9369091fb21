"""Listing duplicate pairs, and merging them."""
