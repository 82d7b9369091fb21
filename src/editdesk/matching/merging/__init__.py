"""Joins the lists of two records that are being merged."""
