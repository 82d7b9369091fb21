"""Questions and progress, shown over a screen."""
