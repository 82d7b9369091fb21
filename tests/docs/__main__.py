"""Writes the parts of the manual that are made from the code."""

from tests.docs import command_reference, key_reference, picture

for reference in (command_reference, key_reference):
    reference.PAGE.write_text(reference.page(), encoding="utf-8")
picture.FILE.write_text(picture.svg(), encoding="utf-8")
