"""Running the rules and plugins over the records."""
