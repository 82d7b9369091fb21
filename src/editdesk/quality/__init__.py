"""Rules and plugins that find issues."""
