"""The SQL that several parts of the desk share, and all bulk SQL."""
