"""The query language in SQL: its filters, its sorts and its counts."""
