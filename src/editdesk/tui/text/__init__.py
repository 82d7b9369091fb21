"""Records and events as styled text."""
