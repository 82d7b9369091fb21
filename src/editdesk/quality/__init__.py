"""Rules and plugins that find issues in records."""
