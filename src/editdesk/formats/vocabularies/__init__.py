"""Readers of vocabulary files. Each yields `FileTerm`s, which `linking` makes into a tree."""
