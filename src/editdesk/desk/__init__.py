"""Every action and every read, in a package for each subject."""
