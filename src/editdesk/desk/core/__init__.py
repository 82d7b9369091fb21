"""What every read and action is built from: the session, its transactions, and a loaded record."""
