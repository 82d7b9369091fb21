"""What readers and writers are built on: decoding, size limits, XML, JSON and embedded files."""
