"""MARC 21 bibliographic records, in binary and as XML."""
