"""Loading, browsing and changing the vocabularies that fields are bound to."""
