"""Bringing records in from files and from the network."""
