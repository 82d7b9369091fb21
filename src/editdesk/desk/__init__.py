"""Every action and every read, a module per subject."""
