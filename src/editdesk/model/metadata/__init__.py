"""A record's fields and values: how they are typed, checked, compared and changed."""
