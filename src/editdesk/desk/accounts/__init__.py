"""Adders and institutions, with their SSH keys and preferences."""
