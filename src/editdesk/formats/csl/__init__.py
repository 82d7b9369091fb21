"""CSL-JSON, including the variants of Zotero, Crossref and DataCite."""
