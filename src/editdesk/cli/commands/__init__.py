"""The commands, a module for each section of the help. Each imports the desk only once it runs."""

SECTIONS = (
    "reading",
    "editing",
    "reviewing",
    "live",
    "files",
    "exchange",
    "batches",
    "quality",
    "registry",
    "people",
    "upkeep",
    "ssh",
)
