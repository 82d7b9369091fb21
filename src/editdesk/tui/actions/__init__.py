"""What can be done to records, from any list and from the editor."""
