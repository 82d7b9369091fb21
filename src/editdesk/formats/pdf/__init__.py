"""Reading the pages, the text and the title of a PDF."""
