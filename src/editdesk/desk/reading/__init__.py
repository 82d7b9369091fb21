"""Reading records, lists, the history and reports; also ignoring an issue and marking notices as read."""
