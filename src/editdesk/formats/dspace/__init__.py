"""DSpace's Simple Archive Format: a folder for each item, with its metadata and its files."""
