"""Creating, opening, backing up, checking and maintaining a desk."""
