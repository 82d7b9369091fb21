"""Writes the parts of the manual that are made from the code."""

from tests.docs import command_reference, key_reference, picture, site_picture
from tests.web.visiting import CHROMIUM

for reference in (command_reference, key_reference):
    reference.PAGE.write_text(reference.page(), encoding="utf-8")
picture.FILE.write_text(picture.svg(), encoding="utf-8")
if CHROMIUM:
    site_picture.FILE.write_bytes(site_picture.png())
else:
    print(f"{site_picture.FILE.name} is left as it is, for want of chromium.")
