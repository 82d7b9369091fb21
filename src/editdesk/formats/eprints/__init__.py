"""EPrints 3 XML, with its embedded files, areas and embargoes."""
