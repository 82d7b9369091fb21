"""Reading and writing the tables of the public site."""
