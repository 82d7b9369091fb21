"""Every table, declared once as a SQLModel class. A change to one needs a migration.

Records are loaded and changed as objects. Filters, counts and bulk writes use the same tables through Core, by their
names in capitals. Integer keys are never shown to anyone, since gaps would reveal hidden records.
"""
