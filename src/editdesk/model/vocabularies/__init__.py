"""Vocabularies as plain values: the tree of terms, what each is stored as, and the texts that lead to one."""
