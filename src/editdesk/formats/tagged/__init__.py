"""Text in which each line begins with a tag: RIS, EndNote, Web of Science and PubMed."""
