import base64

import pytest

from editdesk.formats.streams.embedded_files import next_file

CONTENT = bytes(range(200, 256)) * 2
DIGITS = base64.b64encode(CONTENT).decode()
SPELLINGS = {
    "unpadded": DIGITS.rstrip("="),
    "xml lines": f"\n  {DIGITS[:30]}&#13;\n{DIGITS[30:]}&#xA;",
    "cdata": f"<![CDATA[{DIGITS}]]>",
    "json escapes": DIGITS.replace("/", "\\/") + "\\n",
    "padded blocks": (base64.b64encode(CONTENT[:10]) + base64.b64encode(CONTENT[10:])).decode(),
}


@pytest.mark.parametrize("step", [1, 5, 999])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_base64_is_decoded_however_it_is_spelt_and_cut(spelling, step):
    file, text = next_file({}), SPELLINGS[spelling]
    for start in range(0, len(text), step):
        file.feed(text[start : start + step])
    file.close()
    assert (file.open().read(), file.damaged) == (CONTENT, False)


@pytest.mark.parametrize("text", ["not base64!", "QUJDR", "QUé="])
def test_anything_else_is_damage(text):
    file = next_file({})
    file.feed(text)
    file.close()
    assert file.damaged
