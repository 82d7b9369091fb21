"""What the screens run on: commands, keys and the order of work."""
