"""The file beside an exported item that holds what DSpace has no place for, so that a desk gets everything back."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

from editdesk.formats.dspace.contents import SUPPLEMENT
from editdesk.formats.jsonl import why_not_public
from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.leftovers import restore
from editdesk.model.errors import BadInput


class Supplement(NamedTuple):
    id: str = ""
    area: str = ""
    """drafts, review, live or retired."""
    inexact_fields: tuple[str, ...] = ()
    """With `inexact_labels` of `extra`: what the item's metadata would be read as, but the record did not hold."""
    inexact_labels: tuple[str, ...] = ()
    leftovers: Mapping[str, list[str]] = {}
    files: Mapping[str, Mapping[str, str]] = {}
    """By name in `contents`: the file's own name and details, and the `permissions` that were written for those."""

    @classmethod
    def read(cls, text: str) -> Self:
        try:
            given = json.loads(text)
            read = cls(**{key: given[key] for key in cls._fields if key in given.keys()})  # noqa: SIM118
            lists: list[Any] = [read.inexact_fields, read.inexact_labels, *read.leftovers.values()]
            lists += [[read.id, read.area], *(list(file.values()) for file in read.files.values())]
            if all(isinstance(texts, list | tuple) and all(isinstance(one, str) for one in texts) for texts in lists):
                return read
        except (ValueError, AttributeError, RecursionError):
            pass
        raise BadInput(f"its {SUPPLEMENT} is damaged")

    @property
    def written(self) -> bytes:
        said = {key: value for key, value in self._asdict().items() if value}
        return json.dumps(said, ensure_ascii=False, indent=1).encode(errors="replace") + b"\n"

    def apply_to(self, builder: Builder) -> str | None:
        """On top of what the item's metadata gave. Returns the reason if the record is not public."""
        extra = builder.values.pop("extra", {})
        for name in self.inexact_fields:
            builder.forget(name)
        if kept := {label: texts for label, texts in extra.items() if label not in self.inexact_labels}:
            builder.values["extra"] = kept
        entries = ((name, text) for name, texts in self.leftovers.items() for text in texts)
        return restore(builder, entries) or why_not_public({"area": self.area})
