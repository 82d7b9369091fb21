"""The issues that the last audit found, and fixing or ignoring them."""
