"""Importing from files, pasted text, a DOI or a page, and other repositories."""
