"""The codes with which a stock EPrints describes a document, and what they are in a file's details."""

import re

from editdesk.model.files.details import CLOSED, FILE_VERSIONS, INSTITUTION, OPEN, OTHER, FileDetails

SECURITY = {OPEN: "public", INSTITUTION: "validuser", CLOSED: "staffonly"}
_CC0 = "https://creativecommons.org/publicdomain/zero/1.0/"
LICENCES = {
    **{
        f"cc_{terms.replace('-', '_')}{ending}": f"https://creativecommons.org/licenses/{terms}/{version}/"
        for terms in ("by", "by-sa", "by-nc", "by-nd", "by-nc-sa", "by-nc-nd")
        for ending, version in (("_4", "4.0"), ("", "3.0"))
    },
    "cc_public_domain": _CC0,
    "cc_0": _CC0,  # not a stock code, but many sites have added it
    "cc_gnu_gpl": "https://www.gnu.org/licenses/old-licenses/gpl-2.0.html",
    "cc_gnu_lgpl": "https://www.gnu.org/licenses/old-licenses/lgpl-2.1.html",
    "gnu_gpl_3": "https://www.gnu.org/licenses/gpl-3.0.html",
    "gnu_lgpl_3": "https://www.gnu.org/licenses/lgpl-3.0.html",
    "odc_by": "https://opendatacommons.org/licenses/by/",
    "odc_odbl": "https://opendatacommons.org/licenses/odbl/",
}
_OTHER_CONTENTS = {
    "draft": "draft version",
    "updated": "updated version",
    "supplemental": "supplemental material",
    "presentation": "presentation",
    "coverimage": "cover image",
    "metadata": "additional metadata",
    "bibliography": "bibliography",
}
"""Their version is `other`, so the description says which they are."""
_AROUND_ADDRESS = re.compile(r"^https?://(?:www\.)?|/(?:legalcode|deed\.\w+)?$")


def _bare(address: str) -> str:
    return _AROUND_ADDRESS.sub("", address.lower())


_CODES = {_bare(address): code for code, address in reversed(LICENCES.items())}


def licence_code(licence: str | None) -> str | None:
    """None for a licence that a stock EPrints does not have."""
    return _CODES.get(_bare(licence or ""))


def version_and_description(content: str, formatdesc: str) -> tuple[str, str]:
    if not content or content in FILE_VERSIONS:
        return content, formatdesc
    words = _OTHER_CONTENTS.get(content, content)
    return OTHER, f"{formatdesc} ({words})" if formatdesc else words.capitalize()


def content_and_formatdesc(details: FileDetails) -> tuple[str | None, str | None]:
    """The reverse of `version_and_description`."""
    if details.version == OTHER and details.description:
        for content, words in _OTHER_CONTENTS.items():
            if details.description == words.capitalize():
                return content, None
            if details.description.endswith(f" ({words})"):
                return content, details.description.removesuffix(f" ({words})")
    return details.version, details.description


def document_format(media_type: str) -> str:
    kind = media_type.partition("/")[0]
    if media_type.endswith(("/pdf", "/msword", "/rtf", ".document", ".text")):
        return "text"
    return kind if kind in ("text", "image", "audio", "video") else "other"
