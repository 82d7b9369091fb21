"""Adders and institutions, and the forms that change them."""
