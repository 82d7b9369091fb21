"""EPrints Script, the language of the tests in a rule file."""
