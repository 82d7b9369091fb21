"""Records from the network: one built from a DOI or a page, or many harvested over OAI-PMH."""
