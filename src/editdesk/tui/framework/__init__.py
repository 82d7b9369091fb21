"""What the screens run on: commands, the key queue and the base app."""
