"""The editor's tabs. Each is made when it is first shown."""
