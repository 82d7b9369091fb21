"""The record editor: `screen` holds an `open_record`, and each tab shows a side of it."""
