"""The values and the rules: no I/O, no SQL, no screens."""
