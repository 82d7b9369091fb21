"""Who may do what to a record, and which status follows which."""
