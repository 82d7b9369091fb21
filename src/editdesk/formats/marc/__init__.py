"""MARC 21 bibliographic records, in the binary form of ISO 2709. `marcxml` shares the mapping."""
