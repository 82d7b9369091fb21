"""The actions on one record, from creating it to destructing it."""
