"""CSL-JSON, with the departures from it that Zotero, Crossref and DataCite make."""
