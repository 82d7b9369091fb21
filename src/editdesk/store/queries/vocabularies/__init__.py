"""The SQL of vocabularies. Import it only where one is used, since its tables take 20 ms."""
