"""Dublin Core: simple, qualified and DSpace's forms, alone or in an OAI-PMH reply."""
