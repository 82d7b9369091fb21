"""What a repository sends by OAI-PMH. `remote` is the harvester."""
