"""Work on many records at once, which several screens offer."""
