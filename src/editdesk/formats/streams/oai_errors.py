"""The `error` element of an OAI-PMH reply."""

from editdesk.formats.streams.safe_xml import Element, text_of
from editdesk.model.errors import BadInput
from editdesk.model.text import one_line


class OaiError(BadInput):
    def __init__(self, code: str, text: str) -> None:
        said = one_line(f"{code} {text}")[:200].rstrip(".")
        super().__init__(f"The repository answered with an error ({said}); check the address, the set and the dates.")
        self.code = code


def raise_unless_empty_list(error: Element) -> None:
    if (code := error.get("code", "")) != "noRecordsMatch":
        raise OaiError(code, text_of(error))
