"""The plain values that the desk returns, and their JSON."""
