"""The sample desk of `editdesk demo`, kept apart from any real one."""
