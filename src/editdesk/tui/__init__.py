"""The screens. They hold no rules and no SQL, and call the desk off the event loop."""
