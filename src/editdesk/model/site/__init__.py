"""The public site's rules: its addresses, its ways to browse, and the order of its results."""
