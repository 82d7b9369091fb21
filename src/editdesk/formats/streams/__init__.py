"""Low-level input and output: decoding, size limits, XML, JSON and embedded files."""
