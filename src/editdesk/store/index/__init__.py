"""The search index and the matcher's keys. Both can be rebuilt from the records."""
