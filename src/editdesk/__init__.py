"""A terminal editorial desk for library and repository catalogues."""
