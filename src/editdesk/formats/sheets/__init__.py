"""Tables of records, accounts, policies or terms: CSV, TSV and workbooks."""
