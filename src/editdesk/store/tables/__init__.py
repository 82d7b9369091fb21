"""Every table, declared once as a SQLModel class. A change to one needs a migration.

Actions load and change the objects. Lists and bulk work use Core statements on the same tables, by their names in
capitals. Integer keys are never shown to anyone, since gaps in them would reveal hidden records.
"""
